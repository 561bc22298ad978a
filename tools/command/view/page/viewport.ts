// Which part of the diagram is on the screen, and where. Lengths are in CSS pixels.

import { instant } from "../../../../analysis/pages/format";
import { Outcome, NONE } from "./data";
import { Model } from "./model";

export const AXIS_HEIGHT = 42;
const LEAST_ROW = 16;
const GREATEST_ROW = 84;
const LEAST_SPAN = 1e-8;

export interface Segment {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

export class Viewport {
  from = 0;
  to = 1;
  width = 1;
  height = 1;
  /** The x coordinate at which the lanes begin, to the right of their names. */
  left = 0;
  rowHeight = LEAST_ROW;
  scrolled = 0;
  readonly first: number;
  readonly last: number;
  /** The row of each lane, or NONE if it is hidden. The index is the lane plus one, because a lane may be NONE (-1). */
  private rowOf = new Int32Array();

  constructor(private readonly model: Model) {
    const { time } = model.data.events;
    const [begin, end] = [time[0] ?? 0, time[time.length - 1] ?? 0];
    const margin = Math.max((end - begin) / 50, model.usualDelay, 1e-6);
    [this.first, this.last] = [begin - margin, end + margin];
  }

  get bottom(): number {
    return this.height - AXIS_HEIGHT;
  }

  /** Returns the range of time, as in "1 s to 1.5 s". */
  describe(): string {
    return `${instant(Math.max(this.from, 0))} to ${instant(this.to)}`;
  }

  /** Must be called whenever the canvas's size or the model's rows have changed. */
  layOut(width: number, height: number): void {
    const { rows, data } = this.model;
    [this.width, this.height] = [width, height];
    const longest = rows.reduce((most, lane) => Math.max(most, this.model.laneName(lane).length), 0);
    this.left = Math.min(20 + 6.8 * longest, 180, width / 4.5);
    this.rowHeight = Math.max(LEAST_ROW, Math.min(GREATEST_ROW, this.bottom / Math.max(rows.length, 1)));
    this.rowOf = new Int32Array(data.members.length + 1).fill(NONE);
    rows.forEach((lane, row) => (this.rowOf[lane + 1] = row));
    this.pan(0, 0);
  }

  x(time: number): number {
    return this.left + ((time - this.from) / (this.to - this.from)) * (this.width - this.left);
  }

  time(x: number): number {
    return this.from + ((x - this.left) / (this.width - this.left)) * (this.to - this.from);
  }

  row(lane: number): number {
    return this.rowOf[lane + 1];
  }

  y(lane: number): number {
    return (this.row(lane) + 0.5) * this.rowHeight - this.scrolled;
  }

  isOnScreen(lane: number): boolean {
    return this.row(lane) !== NONE && this.y(lane) > -this.rowHeight && this.y(lane) < this.bottom + this.rowHeight;
  }

  /** Whether the message passes the filters, and crosses the screen. */
  shows(message: number): boolean {
    const { sent, received, from, to, type, fate } = this.model.data.messages;
    const end = fate[message] === Outcome.Arrives ? received[message] : sent[message] + this.model.usualDelay;
    if (
      sent[message] > this.to ||
      end < this.from ||
      this.row(from[message]) === NONE ||
      this.row(to[message]) === NONE
    )
      return false;
    if (
      this.model.hiddenTypes.has(type[message]) ||
      (fate[message] === Outcome.Lost && this.model.hiddenMarks.has("losses"))
    )
      return false;
    const y0 = this.y(from[message]);
    const y1 = this.y(to[message]);
    return Math.max(y0, y1) >= 0 && Math.min(y0, y1) <= this.bottom;
  }

  segment(message: number): Segment {
    const { sent, received, from, to, fate } = this.model.data.messages;
    const end = fate[message] === Outcome.Arrives ? received[message] : sent[message] + this.model.usualDelay;
    const [y0, y1] = [this.y(from[message]), this.y(to[message])];
    // The arrow of a message that does not arrive stops short of its receiver's lane.
    const short =
      fate[message] === Outcome.Lost || fate[message] === Outcome.InFlight
        ? Math.sign(y1 - y0) * 0.3 * this.rowHeight
        : 0;
    return { x0: this.x(sent[message]), y0, x1: this.x(end), y1: y1 - short };
  }

  show(from: number, to: number): void {
    const span = Math.min(Math.max(to - from, LEAST_SPAN, 1e-13 * this.last), this.last - this.first);
    this.from = Math.max(this.first, Math.min((from + to - span) / 2, this.last - span));
    this.to = this.from + span;
  }

  /** Zooms by `factor`, keeping the time at `x` in place. */
  zoom(factor: number, x: number): void {
    const fixed = this.time(x);
    this.show(fixed - (fixed - this.from) / factor, fixed + (this.to - fixed) / factor);
  }

  pan(right: number, down: number): void {
    const shift = this.time(this.left + right) - this.from;
    this.show(this.from + shift, this.to + shift);
    this.scrolled = Math.max(0, Math.min(this.scrolled + down, this.model.rows.length * this.rowHeight - this.bottom));
  }

  /** Centres the view on `event` along each axis on which the event is out of view. */
  reveal(event: number): void {
    const { time, lane } = this.model.data.events;
    const [x, y] = [this.x(time[event]), this.y(lane[event])];
    const isAside = x < this.left + 8 || x > this.width - 8;
    const isAboveOrBelow = this.row(lane[event]) !== NONE && (y < 8 || y > this.bottom - 8);
    this.pan(isAside ? x - (this.left + this.width) / 2 : 0, isAboveOrBelow ? y - this.bottom / 2 : 0);
  }

  /** Zooms to a range in which individual events can be distinguished, with most of them before `event`. */
  frame(event: number): void {
    const { time } = this.model.data.events;
    const count = Math.round((this.width / 12) * Math.max(1, this.model.rows.length / 16));
    const first = Math.max(0, event - Math.round(0.85 * count));
    const [from, to] = [time[first], time[Math.min(first + count, time.length - 1)]];
    const margin = Math.max((to - from) / 25, this.model.usualDelay / 2, 1e-6);
    this.show(from - margin, to + margin);
    this.reveal(event);
  }
}
