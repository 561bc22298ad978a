// A map of the network's sites and links, on the earth or in a plane.

import type { Chart, Plugin, TooltipItem } from "chart.js";
import { axis, Figure } from "../../pages/figure";
import { counted, greatest } from "../../pages/format";
import { faded, Theme } from "../../pages/theme";
import { Network } from "./data";

type Point = [x: number, y: number];

/** On a screen, the height follows the width. */
const PRINTED_HEIGHT = 470;

/** Parses the lines of a PolyLine shapefile, in the layout that ESRI's technical description specifies. */
function readLines(base64: string): Point[][] {
  const file = new DataView(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)).buffer);
  const lines: Point[][] = [];
  for (let record = 100; record < file.byteLength; record += 8 + 2 * file.getInt32(record + 4)) {
    const [parts, points] = [44, 48].map((offset) => file.getInt32(record + offset, true));
    const startOf = (part: number) => (part < parts ? file.getInt32(record + 52 + 4 * part, true) : points);
    const coordinate = (index: number) => file.getFloat64(record + 52 + 4 * parts + 8 * index, true);
    for (let part = 0; part < parts; part++) {
      const first = startOf(part);
      lines.push(
        Array.from({ length: startOf(part + 1) - first }, (_, i) => [
          coordinate(2 * (first + i)),
          coordinate(2 * (first + i) + 1),
        ]),
      );
    }
  }
  return lines;
}

/**
 * Returns the line segments for the links. A link whose shorter route crosses the date line gets two segments: one
 * leaves the map at one side, and the other enters at the opposite side.
 */
function linkLines({ sites, links, space }: Network): Point[][] {
  return links.flatMap((link): Point[][] => {
    const [from, to] = link.map((site) => sites[site].position);
    if (!from || !to) return [];
    const turn = space === "earth" ? 360 * Math.round((to[0] - from[0]) / 360) : 0;
    return turn === 0
      ? [[from, to]]
      : [
          [from, [to[0] - turn, to[1]]],
          [[from[0] + turn, from[1]], to],
        ];
  });
}

function backdrop(coasts: Point[][], links: Point[][], theme: Theme): Plugin {
  const draw = ({ ctx, chartArea, scales }: Chart) => {
    const stroke = (lines: Point[][], colour: string, width: number) => {
      ctx.beginPath();
      for (const line of lines)
        line.forEach(([x, y], i) =>
          ctx[i === 0 ? "moveTo" : "lineTo"](scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)),
        );
      ctx.strokeStyle = colour;
      ctx.lineWidth = width;
      ctx.stroke();
    };
    ctx.save();
    ctx.beginPath();
    ctx.rect(chartArea.left, chartArea.top, chartArea.width, chartArea.height);
    ctx.clip();
    stroke(coasts, faded(theme.muted, 0.7), 0.7);
    stroke(links, theme.series(1), 1.2);
    ctx.restore();
  };
  return { id: "backdrop", beforeDatasetsDraw: draw };
}

/** Returns the x and y ranges of a frame that contains all points and is twice as wide as it is high. */
function frameOf(points: Point[], isEarth: boolean): { min: number; max: number }[] {
  const [xs, ys] = [0, 1].map((i) => points.map((point) => point[i]));
  const extent = (values: number[]) => Math.max(...values) - Math.min(...values);
  const wanted = Math.max(1.15 * extent(xs), 2.3 * extent(ys), isEarth ? 20 : 1);
  const width = isEarth ? Math.min(wanted, 360) : wanted;
  return [xs, ys].map((values, i) => {
    const half = width / (2 + 2 * i);
    const limit = isEarth ? 180 / (1 + i) - half : Infinity;
    const middle = Math.max(-limit, Math.min(limit, Math.min(...values) + extent(values) / 2));
    return { min: middle - half, max: middle + half };
  });
}

export function siteMap(network: Network): Figure {
  const isEarth = network.space === "earth";
  const sites = network.sites.filter((site) => site.position);
  const most = greatest(sites.map((site) => site.members)) || 1;
  const largest = Math.max(3, Math.min(9, 70 / Math.sqrt(sites.length)));
  const data = sites.map(({ position, members }) => ({
    x: position![0],
    y: position![1],
    r: Math.max(1.5, largest * Math.sqrt(members / most)),
  }));
  const [across, up] = frameOf(
    sites.map((site) => site.position!),
    isEarth,
  );
  const [coasts, links] = [readLines(network.coastlines), linkLines(network)];
  const label = ({ dataIndex }: TooltipItem<"bubble">) =>
    `${sites[dataIndex].name}: ${counted(sites[dataIndex].members, "member")}`;
  const ticks = { includeBounds: false, maxTicksLimit: 13 };
  const figure = new Figure(
    "Sites, with an area that shows their members",
    (theme) => ({
      type: "bubble",
      data: { datasets: [{ data, backgroundColor: faded(theme.series(0), 0.6), borderColor: theme.series(0) }] },
      options: {
        scales: {
          x: { ...axis(isEarth ? "longitude (°)" : "first coordinate (ms)", theme, ticks), ...across },
          y: { ...axis(isEarth ? "latitude (°)" : "second coordinate (ms)", theme, ticks), ...up },
        },
        plugins: { tooltip: { callbacks: { label } } },
      },
      plugins: [backdrop(coasts, links, theme)],
    }),
    PRINTED_HEIGHT,
  );
  figure.root.className = "map";
  return figure;
}
