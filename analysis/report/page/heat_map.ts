// A heat map: a square table that shows amounts as colours.

import { element, note } from "../../pages/dom";
import { greatest } from "../../pages/format";
import { Values } from "./data";

/** Maps a share in [0, 1] to a colour. The lightness falls steadily, so the map is also readable in greyscale. */
function colourOf(share: number): string {
  return `hsl(205, 75%, ${Math.round(94 - 70 * share)}%)`;
}

/**
 * `rows[from][to]` is the amount from `names[from]` to `names[to]`. `show` formats an amount. If it leaves out the unit,
 * then `suffix` adds that where there is room.
 */
export function heatMap(
  id: string,
  title: string,
  names: string[],
  rows: Values[],
  show: (value: number) => string,
  suffix = "",
): HTMLElement {
  const most = greatest(rows.flat());
  const isDense = names.length > 6;
  const cell = (value: number | null, from: number, to: number) => {
    if (value === null) return element("td");
    const made = element(
      "td",
      { title: `${names[from]} → ${names[to]}: ${show(value)}${suffix}` },
      !isDense && show(value),
    );
    made.style.background = colourOf(value / (most || 1));
    made.style.color = value > 0.55 * most ? "#fff" : "#000";
    return made;
  };
  const top = names.map((name, i) => element("th", { title: name }, isDense ? String(i + 1) : name));
  const body = rows.map((row, from) => {
    const made = element(
      "tr",
      {},
      element("th", { title: names[from] }, isDense ? `${from + 1}. ${names[from]}` : names[from]),
      ...row.map((value, to) => cell(value, from, to)),
    );
    made.style.height = `${Math.min(40, 220 / names.length)}px`;
    return made;
  });
  const ramp = element("span", { className: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${colourOf(0)}, ${colourOf(0.5)}, ${colourOf(1)})`;
  return element(
    "figure",
    {},
    element("figcaption", {}, title),
    element(
      "table",
      { id, className: isDense ? "heat dense" : "heat" },
      element("tr", {}, element("th", {}, "from ↓ to →"), ...top),
      ...body,
    ),
    note(show(0), ramp, show(most) + suffix),
  );
}
