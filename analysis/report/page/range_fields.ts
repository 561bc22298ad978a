// The two fields in which a range of time is typed.

import { element, input } from "../../pages/dom";
import { instant } from "../../pages/format";
import { parseDuration } from "../../pages/parse";
import { Timeline } from "./timeline";

/** What was typed stays in the fields until the two make a range, so that they can be filled in either order. */
export function rangeFields(timeline: Timeline): { fields: HTMLElement[]; message: HTMLElement } {
  const { name, size } = timeline.unit;
  const title = `A number of ${name}, or a duration such as 250ms or 1m30s`;
  const bounds = ["from", "to"].map((id) => input({ id, className: "bound", title, spellcheck: false }));
  const message = element("p", { id: "range-message", className: "note alarm", ariaLive: "polite" });
  const say = (text: string, ...invalid: HTMLInputElement[]) => {
    message.textContent = text;
    for (const bound of bounds) bound.setAttribute("aria-invalid", String(invalid.includes(bound)));
  };
  const apply = () => {
    const times = bounds.map(({ value }, i) => (value.trim() ? parseDuration(value, size) : i * timeline.end));
    const [from, to] = times;
    const unread = bounds.filter((_, i) => Number.isNaN(times[i]));
    const extent = `The run lasts from 0 to ${instant(timeline.end)}.`;
    if (unread.length > 0)
      return say(`“${unread[0].value}” is not a time. Write it as in 1.5, 250ms or 1m30s.`, ...unread);
    if (from >= timeline.end || to <= 0) return say(extent, bounds[from >= timeline.end ? 0 : 1]);
    if (from >= to) return say("The charts will follow once “from” is before “to”.", ...bounds);
    timeline.zoom(from, to);
    if (from < 0 || to > timeline.end * (1 + 1e-11)) say(extent);
  };
  const show = () => {
    bounds.forEach((bound, i) => (bound.value = String(Number((timeline.range[i] / size).toPrecision(12)))));
    say("");
  };
  for (const bound of bounds) bound.onchange = apply;
  timeline.onZoom(show);
  return {
    fields: [element("label", {}, "from ", bounds[0]), element("label", {}, "to ", bounds[1], ` ${name}`)],
    message,
  };
}
