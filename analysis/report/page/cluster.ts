// The report's section on a cluster run: each rank's time, the traffic between ranks, and the effects of relaxation.

import { Content, note, section, table } from "../../pages/dom";
import { axis, barTooltip, Figure, figures, nameAxis } from "../../pages/figure";
import { counted, duration, greatest, number, percent, timeUnit } from "../../pages/format";
import { RankGroup, Report, sum, valuesOf } from "./data";
import { heatMap } from "./heat_map";
import { lineChart, plainly } from "./line_chart";
import { Timeline } from "./timeline";

export function clusterSection({ summary, ranks, series }: Report, timeline: Timeline): Content {
  const { sync } = summary;
  if (!sync) return null;
  const names = ranks.map(({ first, count }) =>
    count === 1 ? `rank ${first}` : `ranks ${first}–${first + count - 1}`,
  );
  const activities = [...new Set(ranks.flatMap((group) => Object.keys(group.seconds)))];
  const spent = (group: RankGroup, activity: string) => (group.seconds[activity] ?? 0) / group.count;
  const unit = timeUnit(greatest(ranks.map((group) => sum(activities.map((activity) => spent(group, activity))))));
  const breakdown = new Figure(
    "Where each rank's time went",
    (theme) => ({
      type: "bar",
      data: {
        datasets: activities.map((label, i) => ({
          label,
          data: ranks.map((group) => spent(group, label) / unit.size),
          backgroundColor: theme.series(label === "idle" ? 6 : i),
          borderColor: theme.paper,
          borderWidth: 1,
          maxBarThickness: 28,
        })),
      },
      options: {
        indexAxis: "y",
        scales: {
          x: { ...axis(`real time (${unit.name})`, theme), stacked: true },
          y: { ...nameAxis(names, theme), stacked: true },
        },
        plugins: { tooltip: barTooltip(unit.name) },
      },
    }),
    Math.max(270, 110 + 16 * ranks.length),
  );
  const sent = ranks.map((group, from) =>
    group.sent.map((count, to) => (from === to && group.count === 1 ? null : count)),
  );
  const relaxation = !sync.relaxed
    ? []
    : [
        lineChart(
          timeline,
          "Window of relaxation",
          [{ label: "window", values: valuesOf(series, "sync", "window_seconds") }],
          timeUnit,
        ),
        lineChart(
          timeline,
          "Slow messages",
          [{ label: "slow", values: timeline.perSecond(valuesOf(series, "sync", "slow_messages")) }],
          plainly("messages / s"),
        ),
      ];
  const rows = ranks.map((group, i) => [
    names[i],
    number(group.members),
    number(group.events),
    ...activities.map((activity) => duration(spent(group, activity))),
  ]);
  return section(
    "ranks",
    "Ranks",
    note(
      `${counted(sync.ranks, "rank")} under ${sync.mode}, with the partition ${sync.partition}, in ${counted(sync.rounds, "round")}. `,
      `${percent(sync.remote_messages / summary.messages)} of the messages went between ranks. `,
      sync.relaxed &&
        `${number(100 * sync.slow_share)}% were slow, by ${duration(sync.max_extra_delay_seconds)} at most. `,
      sync.lost_ranks.length > 0 && `Lost ranks: ${sync.lost_ranks.join(", ")}. Their last moments are missing.`,
    ),
    figures(
      breakdown,
      heatMap("between-ranks", "Messages between ranks", names, sent, number, " messages"),
      ...relaxation,
    ),
    table("rank-times", ["", "members", "events", ...activities], rows),
  );
}
