// Charts of one figure across all cases. In a grid's chart, the first dimension is the x axis, and each combination of
// the other dimensions is a line.

import type { Chart, Plugin, TooltipItem } from "chart.js";
import { axis, barTooltip, Figure, nameAxis } from "../../../../analysis/pages/figure";
import {
  amount,
  byteUnit,
  greatest,
  isSeconds,
  namedUnit,
  number,
  timeUnit,
  Unit,
} from "../../../../analysis/pages/format";
import { parseDuration } from "../../../../analysis/pages/parse";
import { dashOf, Theme } from "../../../../analysis/pages/theme";
import { Comparison, Estimate } from "./data";

const SHAPES = ["circle", "rect", "triangle", "rectRot", "crossRot"] as const;

interface Point {
  name: string;
  x: number;
  y: number;
  estimate: Estimate;
}

/** `title` is for the axis, where it differs from the name. */
function unitOf({ truths }: Comparison, figure: string, most: number): Unit & { title?: string } {
  if (truths.includes(figure)) return { name: "% of runs", size: 0.01, title: "share of runs (%)" };
  if (isSeconds(figure)) return { ...timeUnit(most), title: `time (${timeUnit(most).name})` };
  if (figure.endsWith("bytes")) return byteUnit(most);
  if (/^cpu\..*_load$/.test(figure)) return { name: "% busy", size: 0.01 };
  if (figure.startsWith("dropped.")) return { name: "messages", size: 1 };
  if (figure.startsWith("faults.")) return { name: "victims", size: 1 };
  return figure.endsWith(".count") ? { name: "values", size: 1 } : namedUnit(figure);
}

function intervals(lines: Point[][], unit: Unit, theme: Theme): Plugin {
  const draw = (chart: Chart) => {
    const { ctx, scales } = chart;
    lines.forEach((points, line) => {
      if (!chart.isDatasetVisible(line)) return;
      ctx.fillStyle = theme.series(line);
      for (const { x, estimate } of points.filter((point) => point.estimate.low !== null)) {
        const middle = scales.x.getPixelForValue(x);
        const [top, bottom] = [estimate.high!, estimate.low!].map((value) =>
          scales.y.getPixelForValue(value / unit.size),
        );
        ctx.fillRect(middle - 0.7, top, 1.4, bottom - top);
        for (const y of [top, bottom]) ctx.fillRect(middle - 4, y - 0.7, 8, 1.4);
      }
    });
  };
  return { id: "intervals", afterDatasetsDraw: draw };
}

/**
 * Returns the position of each value on the axis, from 0 to 1. The positions are to scale if all values are numbers or
 * durations, and evenly spaced otherwise.
 */
function placesOf(values: string[]): { places: number[]; scale: string } {
  const numbers = values.map((value) => parseDuration(value));
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  if (!(most > least))
    return { places: values.map((_, i) => (values.length > 1 ? i / (values.length - 1) : 0.5)), scale: "" };
  if (least > 0 && most > 20 * least)
    return { places: numbers.map((one) => Math.log(one / least) / Math.log(most / least)), scale: ", logarithmic" };
  return { places: numbers.map((one) => (one - least) / (most - least)), scale: "" };
}

export function gridChart(comparison: Comparison, figure: string): Figure {
  const { cases, dimensions } = comparison;
  const columns = [...new Set(cases.map((one) => one.labels[0] ?? ""))];
  const { places, scale } = placesOf(columns);
  const nameOfLine = (labels: string[]) =>
    labels
      .slice(1)
      .map((label, i) => `${dimensions[i + 1]} = ${label}`)
      .join(", ");
  const names = [...new Set(cases.map((one) => nameOfLine(one.labels)))];
  const bounds = cases.flatMap(({ figures: { [figure]: estimate } }) =>
    estimate ? [estimate.low ?? estimate.mean, estimate.high ?? estimate.mean] : [],
  );
  const unit = unitOf(comparison, figure, greatest(bounds));
  // The lines are shifted slightly sideways, so that their confidence intervals do not hide each other.
  const aside = (line: number) => (line - (names.length - 1) / 2) * Math.min(0.015, 0.08 / names.length);
  const lines = names.map((name, line) =>
    cases
      .flatMap(({ labels, figures: { [figure]: estimate } }): Point[] =>
        estimate && nameOfLine(labels) === name
          ? [
              {
                name: labels.length > 0 ? `${dimensions[0]} = ${labels[0]}` : "",
                x: places[columns.indexOf(labels[0] ?? "")] + aside(line),
                y: estimate.mean / unit.size,
                estimate,
              },
            ]
          : [],
      )
      .sort((a, b) => a.x - b.x),
  );
  const label = ({ raw, dataset }: TooltipItem<"line">) => {
    const { mean, low, high } = (raw as Point).estimate;
    const interval = low === null ? "" : ` (${number(low / unit.size)} to ${amount(high! / unit.size, unit.name)})`;
    return (dataset.label ? `${dataset.label}: ` : "") + amount(mean / unit.size, unit.name) + interval;
  };
  return new Figure(figure, (theme) => ({
    type: "line",
    data: {
      datasets: lines.map((data, i) => ({
        label: names[i],
        data,
        borderColor: theme.series(i),
        backgroundColor: theme.series(i),
        borderDash: dashOf(i),
        borderWidth: 1.6,
        pointStyle: SHAPES[i % SHAPES.length],
        pointRadius: 3.5,
        clip: 6,
      })),
    },
    options: {
      scales: {
        x: {
          ...axis((dimensions[0] ?? "") + scale, theme, {
            callback: (place: number) => columns[places.indexOf(place)]?.slice(0, 24),
            maxTicksLimit: 16,
          }),
          min: -0.08,
          max: 1.08,
          afterBuildTicks: (made) => (made.ticks = [...places].sort((a, b) => a - b).map((value) => ({ value }))),
        },
        y: {
          ...axis(unit.title ?? unit.name, theme, { maxTicksLimit: 6 }),
          suggestedMin: Math.min(...bounds) / unit.size,
          suggestedMax: Math.max(...bounds) / unit.size,
        },
      },
      plugins: {
        tooltip: { callbacks: { title: ([item]: TooltipItem<"line">[]) => (item.raw as Point).name, label } },
      },
    },
    plugins: [intervals(lines, unit, theme)],
  }));
}

export function barChart(comparison: Comparison, figure: string): Figure {
  const values = comparison.cases.map((one) => one.figures[figure]?.mean ?? null);
  const unit = unitOf(comparison, figure, greatest(values));
  // Long names keep their ends, because that is where file paths differ most.
  const names = comparison.cases.map(({ labels: [name] }) => (name.length > 24 ? `…${name.slice(-23)}` : name));
  return new Figure(
    figure,
    (theme) => ({
      type: "bar",
      data: {
        datasets: [
          {
            data: values.map((value) => value && value / unit.size),
            backgroundColor: values.map((_, i) => theme.series(i)),
            maxBarThickness: 18,
          },
        ],
      },
      options: {
        indexAxis: "y",
        scales: { x: axis(unit.title ?? unit.name, theme, { maxTicksLimit: 6 }), y: nameAxis(names, theme) },
        plugins: { tooltip: barTooltip(unit.name) },
      },
    }),
    60 + 24 * names.length,
  );
}
