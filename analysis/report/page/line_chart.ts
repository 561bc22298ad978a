// A chart of values over time, with a value for each slice.

import type { Chart, TooltipItem } from "chart.js";
import { axis, Configuration, Figure } from "../../pages/figure";
import { amount, greatest, instant, Unit } from "../../pages/format";
import { dashOf, Theme } from "../../pages/theme";
import { Values } from "./data";
import { LEFT_MARGIN, Timeline } from "./timeline";

export interface Line {
  label: string;
  values: Values;
  /** True if each value is a level at the end of its time slice, rather than an amount over the whole slice. */
  isLevel?: boolean;
}

/** A point of a line, in the units of the axes. `row` is its slice. */
interface Point {
  x: number;
  y: number;
  row: number;
}

/** A line is not drawn across a gap of more slices than this. */
const LONGEST_GAP = 3;

/** `unit` is called with the greatest value, and chooses the unit of the y axis. */
export function lineChart(timeline: Timeline, title: string, lines: Line[], unit: (greatest: number) => Unit): Figure {
  const { name, size } = unit(greatest(lines.flatMap((line) => line.values)));
  const configure = (theme: Theme): Configuration => ({
    type: "line",
    data: {
      datasets: lines.map((line, i) => ({
        label: line.label,
        data: pointsOf(timeline, line, size),
        borderColor: theme.series(i),
        backgroundColor: theme.series(i),
        borderDash: dashOf(i),
        borderWidth: 1.6,
        borderJoinStyle: "round",
        spanGaps: ((LONGEST_GAP + 0.5) * timeline.slice) / timeline.unit.size,
        // A value between two long gaps has no line, so it needs a dot.
        pointRadius: ({ raw }) => (raw && isIsolated(line.values, (raw as Point).row) ? 1.5 : 0),
      })),
    },
    options: {
      interaction: { mode: "nearest", axis: "x", intersect: false },
      scales: {
        y: {
          ...axis(name, theme, { maxTicksLimit: 6 }),
          beginAtZero: true,
          afterFit: (scale) => (scale.width = LEFT_MARGIN),
        },
      },
      plugins: {
        tooltip: {
          callbacks: {
            title: ([{ raw, datasetIndex }]: TooltipItem<"line">[]) => {
              const { row } = raw as Point;
              const end = instant(timeline.ends[row]);
              return lines[datasetIndex].isLevel ? end : `${instant(timeline.begin(row))} to ${end}`;
            },
            label: ({ dataset, parsed }: TooltipItem<"line">) =>
              (lines.length > 1 ? `${dataset.label}: ` : "") + amount(parsed.y, name),
          },
        },
      },
    },
  });
  return timeline.figure(title, configure, emptinessOfLines);
}

/** Returns a `unit` argument for lineChart() that names the unit and leaves the values unscaled. */
export const plainly = (name: string) => (): Unit => ({ name, size: 1 });

function pointsOf(timeline: Timeline, { values, isLevel }: Line, size: number): Point[] {
  const { ends } = timeline;
  const timesOf = (row: number): number[] =>
    timeline.isClose
      ? (timeline.visiblePart([timeline.begin(row), ends[row]]) ?? [])
      : [(isLevel ? ends : timeline.middles)[row]];
  return values.flatMap((value, row) =>
    value === null ? [] : timesOf(row).map((time) => ({ x: time / timeline.unit.size, y: value / size, row })),
  );
}

function isIsolated(values: Values, row: number): boolean {
  return values.slice(Math.max(row - LONGEST_GAP, 0), row + LONGEST_GAP + 1).filter((one) => one !== null).length === 1;
}

function emptinessOfLines(chart: Chart): string {
  const { min, max } = chart.scales.x;
  const shown = chart.data.datasets.filter((_, i) => chart.isDatasetVisible(i));
  if (shown.length === 0) return "All lines are hidden";
  return shown.some(({ data }) => (data as Point[]).some(({ x }) => min <= x && x <= max))
    ? ""
    : "No value in this range";
}
