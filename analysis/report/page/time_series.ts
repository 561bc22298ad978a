// The report's section with charts of the run and of each of its metrics over time.

import { button, Content, csvButton, element, note, section } from "../../pages/dom";
import { Figure, figures, filterOf } from "../../pages/figure";
import { byteUnit, duration, isSeconds, namedUnit, timeUnit, Unit } from "../../pages/format";
import { Column, partsOf, Report, sum, valuesOf } from "./data";
import { faultChart, faultList } from "./faults";
import { Line, lineChart, plainly } from "./line_chart";
import { rangeFields } from "./range_fields";
import { Timeline } from "./timeline";

const MOST_LINES = 6;

export function timeSeriesSection(report: Report, timeline: Timeline): HTMLElement {
  const charts = [...faultCharts(report, timeline), ...runCharts(report, timeline), ...metricCharts(report, timeline)];
  const { fields, message } = rangeFields(timeline);
  return section(
    "course",
    "Over time",
    element(
      "div",
      { className: "tools" },
      filterOf(charts),
      ...fields,
      button("whole", "Whole run", () => timeline.zoom(0, timeline.end)),
      csvButton(`${report.summary.protocol}-series.csv`, report.series.csv),
    ),
    message,
    note(resolution(report, timeline), " Drag across a chart to zoom. ", ...keys(timeline)),
    figures(...charts),
    faultList(report.fault_intervals, timeline),
  );
}

function resolution({ summary }: Report, timeline: Timeline): HTMLElement {
  const root = element("span", { id: "resolution" });
  const over = duration(timeline.slice) + (summary.sweep ? " and all seeds" : "");
  timeline.onZoom(() => {
    root.textContent = timeline.isClose
      ? `The run was not measured more finely: each step is one value for ${over}.`
      : `Each point is the mean over ${over}.`;
  });
  return root;
}

function keys(timeline: Timeline): Content[] {
  const key = (sign: string, className: string, meaning: string) =>
    element("span", { className: "key" }, element("b", { className }, sign), meaning);
  return [
    timeline.faults.length > 0 && key("▬", "alarm", "a fault is in force"),
    " ",
    timeline.crashes.length > 0 && key("|", "", "nodes crash"),
    " ",
    timeline.failure !== null && key("┆", "alarm", "the first failure"),
  ];
}

/** Converts columns to lines of rates per second. If there are too many, the last ones are merged into one line. */
function rates(parts: Column[], timeline: Timeline): Line[] {
  const rest = parts.length > MOST_LINES ? parts.splice(MOST_LINES - 1) : [];
  const lines = parts.map(({ name, values }) => ({ label: name.replace(/^.*(\.|::)/, ""), values }));
  if (rest.length > 0) {
    lines.push({
      label: `${rest.length} others`,
      values: rest[0].values.map((_, i) => sum(rest.map((part) => part.values[i]))),
    });
  }
  return lines.map(({ label, values }) => ({ label, values: timeline.perSecond(values) }));
}

function runCharts({ series }: Report, timeline: Timeline): Figure[] {
  const rate = (group: string): Line => ({ label: group, values: timeline.perSecond(valuesOf(series, group)) });
  const charts = [
    lineChart(
      timeline,
      "Nodes up",
      [{ label: "nodes", values: timeline.perSeed(valuesOf(series, "nodes_up")), isLevel: true }],
      plainly("nodes"),
    ),
    lineChart(timeline, "Events", [rate("events")], plainly("events / s")),
  ];
  const byParts = (title: string, group: string, unit: (greatest: number) => Unit) => {
    // Bytes are ordered by message count too, so that a message type has the same colour in both charts.
    const order = partsOf(series, group === "bytes" ? "messages" : group);
    const lines = rates(
      order.map((part) => ({ ...part, values: valuesOf(series, group, part.name) })),
      timeline,
    );
    if (lines.length > 0)
      charts.push(lineChart(timeline, lines.length === 1 ? `${title}: ${lines[0].label}` : title, lines, unit));
  };
  byParts("Messages sent", "messages", plainly("messages / s"));
  byParts("Bytes sent", "bytes", (most) => ({ ...byteUnit(most), name: `${byteUnit(most).name} / s` }));
  byParts("Messages dropped", "dropped", plainly("messages / s"));
  return charts;
}

function metricCharts({ series, distributions }: Report, timeline: Timeline): Figure[] {
  const columns = series.columns.filter((column) => column.group === "metrics");
  return columns.flatMap(({ name, statistic, values }) => {
    const inSeconds = distributions[name]?.durations ?? isSeconds(name);
    const unit = inSeconds ? timeUnit : () => namedUnit(name);
    if (statistic === "") {
      return sum(values.map((value) => Math.abs(value ?? 0))) === 0
        ? []
        : [lineChart(timeline, name, [{ label: name, values: timeline.perSecond(values) }], plainly("count / s"))];
    }
    if (statistic === "last" && values.filter((value) => value !== null).length > 1)
      return [lineChart(timeline, name, [{ label: name, values, isLevel: true }], unit)];
    if (statistic !== "mean") return [];
    const line = (label: string, which: string): Line => ({ label, values: valuesOf(series, "metrics", name, which) });
    return [
      lineChart(timeline, name, [line("median", "p50"), line("99th percentile", "p99"), line("mean", "mean")], unit),
    ];
  });
}

function faultCharts({ fault_intervals, series }: Report, timeline: Timeline): Figure[] {
  if (fault_intervals.length > 0) return [faultChart(fault_intervals, timeline)];
  const lines = rates(partsOf(series, "faults"), timeline);
  return lines.length > 0 ? [lineChart(timeline, "Faults", lines, plainly("victims / s"))] : [];
}
