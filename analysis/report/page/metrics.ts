// The metrics over the whole run, with a chart of each distribution.

import type { TooltipItem } from "chart.js";
import { cumulative } from "../../pages/cumulative";
import { Content, section, table } from "../../pages/dom";
import { axis, Figure, figures } from "../../pages/figure";
import { amount, duration, isSeconds, namedUnit, number, Unit } from "../../pages/format";
import { Distribution, Report, sum } from "./data";

const MOST_BARS = 64;

export function metricsSection({ summary, distributions }: Report): Content {
  const totals: string[][] = [];
  const statistics: string[][] = [];
  for (const [name, value] of Object.entries(summary.metrics)) {
    const show = (distributions[name]?.durations ?? isSeconds(name)) ? duration : number;
    if (value === null || typeof value === "number") {
      totals.push([name, value === null ? "–" : show(value)]);
    } else {
      const values = [value.mean, value.p50, value.p99, value.max];
      statistics.push([name, number(value.count), ...values.map((one) => (value.count > 0 ? show(one) : "–"))]);
    }
  }
  const charts = Object.entries(distributions).flatMap(([name, one]) =>
    one.buckets.length > 0 ? chartsOf(name, one) : [],
  );
  return (
    totals.length + statistics.length > 0 &&
    section(
      "metrics",
      "Metrics",
      figures(...charts),
      statistics.length > 0 &&
        table("statistics", ["distribution", "count", "mean", "median", "99th percentile", "greatest"], statistics),
      totals.length > 0 && table("totals", ["metric", "value"], totals),
    )
  );
}

function chartsOf(name: string, { durations, buckets }: Distribution): Figure[] {
  const total = sum(buckets.map(([, count]) => count));
  const unit = namedUnit(name);
  let seen = 0;
  const points = buckets.map(([value, count]): [number, number] => [value, (seen += count) / total]);
  const curve = cumulative(name, [{ label: "", points: [[buckets[0][0], 0], ...points] }], durations ? null : unit);
  if (durations || buckets[buckets.length - 1][0] - buckets[0][0] >= MOST_BARS) return [curve];
  const shares = buckets.map(([value, count]) => ({ x: value, y: (100 * count) / total }));
  return [bars(name, shares, unit), curve];
}

function bars(name: string, data: { x: number; y: number }[], unit: Unit): Figure {
  const title = ([{ parsed }]: TooltipItem<"bar">[]) => amount(parsed.x, unit.name);
  const label = ({ parsed }: TooltipItem<"bar">) => amount(parsed.y, "% of the values");
  return new Figure(`${name}: distribution`, (theme) => ({
    type: "bar",
    data: {
      datasets: [
        { data, backgroundColor: theme.series(0), maxBarThickness: 48, categoryPercentage: 1, barPercentage: 0.85 },
      ],
    },
    options: {
      scales: {
        x: {
          ...axis(unit.name, theme, { precision: 0, maxTicksLimit: 17 }),
          grid: { display: false, borderColor: theme.muted },
        },
        y: axis("share (%)", theme),
      },
      plugins: { tooltip: { callbacks: { title, label } } },
    },
  }));
}
