// A chart of one or more cumulative distributions.

import type { TooltipItem } from "chart.js";
import { axis, Figure } from "./figure";
import { amount, greatest, number, timeUnit, Unit } from "./format";
import { dashOf } from "./theme";

export interface Curve {
  label: string;
  points: [value: number, share: number][];
}

/**
 * A logarithmic axis has no place for zeros. A curve that has some begins left of `least`, at the height of their share.
 */
function withoutZeros(points: Curve["points"], least: number): Curve["points"] {
  const zeros = points.filter(([value]) => value === 0);
  return zeros.length === 0 ? points : [[least / 2, zeros[zeros.length - 1][1]], ...points.slice(zeros.length)];
}

/**
 * If `given` is null, the values are in seconds. Distributions with a long tail, or that lie far apart, get a
 * logarithmic axis. `legend` says what the curves' labels are.
 */
export function cumulative(name: string, curves: Curve[], given: Unit | null, legend = ""): Figure {
  const drawn = curves.filter(({ points }) => points.length > 0);
  const most = greatest(drawn.map(({ points }) => points[points.length - 1][0]));
  const median = Math.min(...drawn.map(({ points }) => points.find(([, share]) => share >= 0.5)![0]));
  const isLong = drawn.every(({ points }) => points[0][0] >= 0) && median > 0 && most > 30 * median;
  const least = Math.min(...drawn.map(({ points }) => points.find(([value]) => value > 0)?.[0] ?? Infinity));
  const unit = given ?? timeUnit(isLong ? median : most);
  const title = (given ? unit.name : `time (${unit.name})`) + (isLong ? ", logarithmic" : "");
  const decade = (value: string | number) => (/^[0.]*1[0.]*$/.test(String(value)) ? String(value) : undefined);
  const label = ({ dataset, parsed }: TooltipItem<"line">) =>
    `${dataset.label ? `${dataset.label}: ` : ""}${number(parsed.y)}% up to ${amount(parsed.x, unit.name)}`;
  return new Figure(`${name}: cumulative distribution`, (theme) => ({
    type: "line",
    data: {
      datasets: curves.map((curve, index) => ({
        label: curve.label,
        data: (isLong ? withoutZeros(curve.points, least) : curve.points).map(([value, share]) => ({
          x: value / unit.size,
          y: 100 * share,
        })),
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
      plugins: {
        legend: { title: { display: legend !== "", text: legend, position: "start" } },
        tooltip: { callbacks: { title: () => "", label } },
      },
    },
  }));
}
