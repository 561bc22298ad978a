// Draws the messages as arrows.

import { faded, Theme } from "../../../../analysis/pages/theme";
import { Outcome, NONE, shortName } from "./data";
import { Labels } from "./labels";
import { Marks } from "./marks";
import { Model } from "./model";
import { Segment, Viewport } from "./viewport";

/** The limit on the total length of arrows, in pixels. More would show nothing new, and take over a frame to draw. */
const MOST_INK = 160_000;
const MOST_WITH_HEADS = 1000;
const MOST_WITH_LABELS = 200;
/** Only five types get their own colour, because the theme's sixth colour is too close to that of a loss. */
const COLOURED_TYPES = 5;

/** Returns the index of a message type's colour among the theme's series. */
export function seriesOfType(model: Model, type: number): number {
  const rank = model.types.indexOf(type);
  return rank < COLOURED_TYPES ? rank : 6;
}

export interface Arrows {
  onScreen: number;
  drawn: number[];
}

function trace(path: Path2D, { x0, y0, x1, y1 }: Segment, view: Viewport, hasHead: boolean): void {
  // A message from a node to itself is drawn as an arc above its lane.
  const [fromX, fromY] = y0 === y1 ? [(x0 + x1) / 2, y0 - 0.6 * view.rowHeight] : [x0, y0];
  path.moveTo(x0, y0);
  if (y0 === y1) path.quadraticCurveTo(fromX, fromY, x1, y1);
  else path.lineTo(x1, y1);
  if (!hasHead) return;
  const angle = Math.atan2(y1 - fromY, x1 - fromX);
  path.moveTo(x1 - 9 * Math.cos(angle - 0.32), y1 - 9 * Math.sin(angle - 0.32));
  path.lineTo(x1 - Math.cos(angle), y1 - Math.sin(angle));
  path.lineTo(x1 - 9 * Math.cos(angle + 0.32), y1 - 9 * Math.sin(angle + 0.32));
}

/** Returns a uniform sample of the messages. It is chosen by hash, so it stays the same while the view is panned. */
function thinOut(messages: number[], ink: number): number[] {
  const bound = 2 ** 32 / 2 ** Math.ceil(Math.log2(Math.max(1, ink / MOST_INK)));
  return messages.filter((message) => Math.imul(message, 0x9e3779b1) >>> 0 < bound);
}

export function drawArrows(
  context: CanvasRenderingContext2D,
  model: Model,
  view: Viewport,
  theme: Theme,
  marks: Marks,
  labels: Labels,
): Arrows {
  const { receiver, type, fate, from, to } = model.data.messages;
  const isLit = (message: number) => model.isInPast(receiver[message]) || message === model.message;
  const shown: number[] = [];
  let ink = 0;
  for (let message = 0; message < model.messageCount; message++) {
    if (!view.shows(message)) continue;
    shown.push(message);
    ink += 30 + Math.min(Math.abs(view.y(from[message]) - view.y(to[message])), view.height);
    if (fate[message] !== Outcome.Lost) continue;
    const { x1, y1 } = view.segment(message);
    marks.add("loss", x1, y1, model.isInPast(model.data.messages.sender[message]));
  }
  const drawn = thinOut(shown, ink);

  const paths = new Map<string, Path2D>();
  const colours = new Map(model.types.map((one) => [one, theme.series(seriesOfType(model, one))]));
  for (const message of drawn) {
    const opacity =
      (isLit(message) ? 0.9 : fate[message] === Outcome.Lost ? 0.45 : 0.36) * (drawn.length < shown.length ? 0.6 : 1);
    const style = faded(fate[message] === Outcome.Lost ? theme.alarm : colours.get(type[message])!, opacity);
    if (!paths.has(style)) paths.set(style, new Path2D());
    const arrives = fate[message] === Outcome.Arrives || fate[message] === Outcome.Leaves;
    trace(paths.get(style)!, view.segment(message), view, arrives && shown.length <= MOST_WITH_HEADS);
  }
  // A line that is one device pixel wide is drawn many times faster than a wider one.
  context.lineWidth = shown.length <= MOST_WITH_HEADS ? 1.2 : 1 / devicePixelRatio;
  for (const [style, path] of paths) {
    context.strokeStyle = style;
    context.stroke(path);
  }

  const chain = [model.message, ...model.chain.map((event) => model.incoming[event])]
    .filter((one) => one !== NONE && view.shows(one))
    .slice(0, MOST_WITH_LABELS);
  const bold = new Path2D();
  for (const message of chain)
    trace(bold, view.segment(message), view, fate[message] === Outcome.Arrives && shown.length <= MOST_WITH_HEADS);
  context.strokeStyle = theme.ink;
  context.lineWidth = 2.2;
  context.stroke(bold);

  for (const message of shown.length <= MOST_WITH_LABELS ? new Set([...chain, ...drawn.filter(isLit)]) : []) {
    labels.along(
      view.segment(message),
      shortName(model.text(type[message])),
      chain.includes(message) ? theme.ink : theme.muted,
    );
  }
  return { onScreen: shown.length, drawn: [...chain, ...drawn] };
}
