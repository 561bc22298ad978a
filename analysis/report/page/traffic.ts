// The report's section on messages and bytes by message type.

import { Content, note, section, table } from "../../pages/dom";
import { axis, barTooltip, Figure, figures, nameAxis } from "../../pages/figure";
import { bytes, byteUnit, greatest, number, percent, Unit } from "../../pages/format";
import { partsOf, Report, sum, valuesOf } from "./data";

const MOST_BARS = 16;

export function trafficSection({ series, summary }: Report): Content {
  const types = partsOf(series, "messages").map(({ name, values }) => ({
    name,
    messages: sum(values),
    size: sum(valuesOf(series, "bytes", name)),
  }));
  if (types.length === 0) return null;
  const shown = types.slice(0, MOST_BARS);
  const chart = (title: string, values: number[], unit: Unit) =>
    new Figure(
      title,
      (theme) => ({
        type: "bar",
        data: {
          datasets: [
            { data: values.map((value) => value / unit.size), backgroundColor: theme.series(0), maxBarThickness: 16 },
          ],
        },
        options: {
          indexAxis: "y",
          scales: {
            x: axis(unit.name, theme, { maxTicksLimit: 6 }),
            y: nameAxis(
              shown.map((type) => type.name),
              theme,
            ),
          },
          plugins: { tooltip: barTooltip(unit.name) },
        },
      }),
      70 + 22 * shown.length,
    );
  const sizes = shown.map((type) => type.size);
  const rows = types.map(({ name, messages, size }) => [
    name,
    number(messages),
    percent(messages / summary.messages),
    bytes(size),
    bytes(size / messages),
  ]);
  const dropped = partsOf(series, "dropped").map(({ name, values }) => [name, number(sum(values))]);
  return section(
    "traffic",
    "Traffic",
    figures(
      chart(
        "Messages by type",
        shown.map((type) => type.messages),
        { name: "messages", size: 1 },
      ),
      chart("Bytes by type", sizes, byteUnit(greatest(sizes))),
    ),
    table("types", ["type", "messages", "share", "bytes", "mean size"], rows),
    note("Sizes are those of the encoded messages, without envelopes and the network's headers."),
    dropped.length > 0 && table("dropped", ["dropped as", "messages"], dropped),
  );
}
