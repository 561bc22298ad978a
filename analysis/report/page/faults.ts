// The faults of a run, as a chart and as a list.

import type { TooltipItem } from "chart.js";
import { Content, folded, table } from "../../pages/dom";
import { Configuration, Figure, nameAxis } from "../../pages/figure";
import { instant, number } from "../../pages/format";
import { faded, Theme } from "../../pages/theme";
import { FaultInterval } from "./data";
import { LEFT_MARGIN, Timeline } from "./timeline";

interface Bar {
  x: number[];
  y: string;
  interval: FaultInterval;
}

function victimsOf({ victims, first_victims }: FaultInterval): string {
  const more = victims - first_victims.length;
  return first_victims.map((member) => `#${member}`).join(", ") + (more > 0 ? ` and ${number(more)} more` : "");
}

function timesOf({ begin, end }: FaultInterval, timeline: Timeline): string[] {
  return [instant(begin), end > timeline.end ? "the end" : instant(end)];
}

export function faultChart(intervals: FaultInterval[], timeline: Timeline): Figure {
  const kinds = [...new Set(intervals.map((interval) => interval.kind))].sort();
  // The library would draw a bar that is out of the range at the edge, with its least length.
  const bars = () =>
    intervals.flatMap((interval): Bar[] => {
      const part = timeline.visiblePart([interval.begin, interval.end]);
      return part ? [{ x: part.map((time) => time / timeline.unit.size), y: interval.kind, interval }] : [];
    });
  const title = ([{ raw }]: TooltipItem<"bar">[]) => (raw as Bar).interval.description;
  const label = ({ raw }: TooltipItem<"bar">) => {
    const { interval } = raw as Bar;
    return [timesOf(interval, timeline).join(" to "), victimsOf(interval)];
  };
  const configure = (theme: Theme): Configuration => ({
    type: "bar",
    data: {
      datasets: [
        {
          data: bars(),
          backgroundColor: faded(theme.alarm, 0.45),
          borderColor: theme.alarm,
          borderWidth: 1,
          borderSkipped: false,
          minBarLength: 2,
          maxBarThickness: 16,
        },
      ],
    },
    options: {
      indexAxis: "y",
      scales: { y: { ...nameAxis(kinds, theme), afterFit: (scale) => (scale.width = LEFT_MARGIN) } },
      plugins: { tooltip: { callbacks: { title, label } } },
    },
  });
  const emptiness = () => {
    if (bars().length > 0) return "";
    const hasUnlisted = timeline.faults.some((fault) => timeline.visiblePart(fault));
    return hasUnlisted ? `Only the first ${number(intervals.length)} faults are drawn` : "No fault in this range";
  };
  return timeline.figure("Faults", configure, emptiness, Math.max(270, 70 + 18 * kinds.length));
}

export function faultList(intervals: FaultInterval[], timeline: Timeline): Content {
  const rows = intervals.map((interval) => [interval.description, victimsOf(interval), ...timesOf(interval, timeline)]);
  const title =
    timeline.faults.length > intervals.length ? `The first ${number(intervals.length)} faults` : "All faults";
  return rows.length > 0 && folded(title, table("faults", ["fault", "victims", "from", "to"], rows, 2));
}
