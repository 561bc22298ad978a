// A chart of one or more cumulative distributions.

import type { TooltipItem } from "chart.js";
import { axis, Figure } from "./figure";
import { greatest, number, timeUnit, Unit } from "./format";
import { dashOf } from "./theme";

export interface Curve {
  label: string;
  points: [value: number, share: number][];
}

/** If `given` is null, the values are in seconds. Distributions with a long tail get a logarithmic axis. */
export function cumulative(name: string, curves: Curve[], given: Unit | null): Figure {
  const drawn = curves.filter(({ points }) => points.length > 0);
  const most = greatest(drawn.map(({ points }) => points[points.length - 1][0]));
  const median = Math.min(...drawn.map(({ points }) => points.find(([, share]) => share >= 0.5)![0]));
  const isLong = drawn.every(({ points }) => points[0][0] > 0) && most > 30 * median;
  const unit = given ?? timeUnit(isLong ? median : most);
  const title = (given ? unit.name : `time (${unit.name})`) + (isLong ? ", logarithmic" : "");
  const decade = (value: string | number) => (/^[0.]*1[0.]*$/.test(String(value)) ? String(value) : undefined);
  const label = ({ dataset, parsed }: TooltipItem<"line">) =>
    `${dataset.label ? `${dataset.label}: ` : ""}${number(parsed.y)}% up to ${number(parsed.x)} ${unit.name}`;
  return new Figure(`${name}: cumulative distribution`, (theme) => ({
    type: "line",
    data: {
      datasets: curves.map((curve, index) => ({
        label: curve.label,
        data: curve.points.map(([value, share]) => ({ x: value / unit.size, y: 100 * share })),
        borderColor: theme.series(index),
        borderDash: dashOf(index),
        borderWidth: 1.8,
        pointRadius: 0,
        stepped: true,
        clip: 2,
      })),
    },
    options: {
      interaction: { mode: "nearest", axis: curves.length > 1 ? "xy" : "x", intersect: false },
      scales: {
        x: isLong
          ? { ...axis(title, theme, { callback: decade, maxTicksLimit: 100 }), type: "logarithmic" }
          : { ...axis(title, theme), beginAtZero: true },
        y: { ...axis("share up to there (%)", theme, { stepSize: 25 }), min: 0, max: 100 },
      },
      plugins: { tooltip: { callbacks: { title: () => "", label } } },
    },
  }));
}
