// Draws one frame of the diagram. The amount that is drawn is bounded, however many events are in view.

import { timeUnit } from "../../../../analysis/pages/format";
import { faded, Theme } from "../../../../analysis/pages/theme";
import { Arrows, drawArrows } from "./arrows";
import { lowerBound, NONE, shortName, Spans } from "./data";
import { Labels } from "./labels";
import { Mark, Marks } from "./marks";
import { Model } from "./model";
import { Viewport } from "./viewport";

const MOST_EVENTS_WITH_LABELS = 400;
/** With more events than this in view, only starts, crashes and matches get a symbol, and other events get a tick. */
const MOST_EVENTS_WITH_SIGNS = 1500;

export interface Frame extends Arrows {
  events: number;
}

export class Painter {
  private readonly context: CanvasRenderingContext2D;
  private readonly marks: Marks;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly model: Model,
    private readonly view: Viewport,
    private readonly theme: Theme,
    private readonly pixelRatio: number,
  ) {
    canvas.width = Math.round(view.width * pixelRatio);
    canvas.height = Math.round(view.height * pixelRatio);
    this.context = canvas.getContext("2d", { alpha: false })!;
    this.marks = new Marks(theme, pixelRatio);
  }

  paint(): Frame {
    const { context, view, theme, marks } = this;
    context.resetTransform();
    context.fillStyle = theme.paper;
    context.fillRect(0, 0, this.canvas.width, this.canvas.height);
    context.scale(this.pixelRatio, this.pixelRatio);
    const labels = new Labels(context, theme);
    marks.clear(view.width, view.height);
    this.drawAxis();
    this.drawNames();

    context.save();
    context.beginPath();
    context.rect(view.left, 0, view.width - view.left, view.bottom);
    context.clip();
    context.font = `11px ${theme.font}`;
    this.drawLanes(labels);
    const events = this.markEvents(labels);
    const arrows = drawArrows(context, this.model, view, theme, marks, labels);
    marks.draw(context);
    labels.draw();
    context.restore();
    return { ...arrows, events };
  }

  private drawAxis(): void {
    const { context, view, theme } = this;
    const unit = timeUnit(view.to);
    const digits = Math.max(1, Math.log10(Math.abs(view.to) / (view.to - view.from)));
    const least = view.time(view.left + 70 + 8 * digits) - view.from;
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least)!;
    const decimals = Math.max(0, Math.ceil(-Math.log10(step / unit.size) - 1e-6));
    Object.assign(context, { font: `12px ${theme.font}`, textAlign: "center", textBaseline: "top" });
    for (let i = Math.max(0, Math.ceil(view.from / step)); i * step <= view.to; i++) {
      const x = Math.round(view.x(i * step));
      context.fillStyle = theme.rule;
      context.fillRect(x, 0, 1, view.bottom);
      context.fillStyle = theme.muted;
      context.fillRect(x, view.bottom, 1, 4);
      context.fillText(((i * step) / unit.size).toFixed(decimals), x, view.bottom + 7);
    }
    context.fillStyle = theme.muted;
    context.fillRect(view.left, view.bottom, view.width, 1);
    context.fillText(`time (${unit.name})`, (view.left + view.width) / 2, view.bottom + 24);
  }

  private drawNames(): void {
    const { context, view, theme, model } = this;
    context.save();
    context.beginPath();
    context.rect(0, 0, view.left - 4, view.bottom);
    context.clip();
    Object.assign(context, { textAlign: "left", textBaseline: "middle", fillStyle: theme.ink });
    for (const lane of model.rows) if (view.isOnScreen(lane)) context.fillText(model.laneName(lane), 8, view.y(lane));
    context.restore();
    const share = view.bottom / (model.rows.length * view.rowHeight);
    context.fillStyle = theme.muted;
    if (share < 0.999) context.fillRect(1, view.scrolled * share, 3, Math.max(view.bottom * share, 8));
  }

  private forEachSpan(spans: Spans, visit: (x: number, y: number, width: number, text: string) => void): void {
    const { view } = this;
    spans.lane.forEach((lane, i) => {
      if (spans.end[i] < view.from || spans.begin[i] > view.to || !view.isOnScreen(lane)) return;
      const x = view.x(Math.max(spans.begin[i], view.from));
      visit(x, view.y(lane), Math.max(view.x(Math.min(spans.end[i], view.to)) - x, 2), this.model.text(spans.text[i]));
    });
  }

  private drawLanes(labels: Labels): void {
    const { context, view, theme, model } = this;
    const half = Math.min(0.42 * view.rowHeight, 22);
    context.fillStyle = faded(theme.alarm, 0.13);
    if (!model.hiddenMarks.has("faults")) {
      this.forEachSpan(model.data.faults, (x, y, width, text) => {
        context.fillRect(x, y - half, width, 2 * half);
        if (width > 40 && half > 12) labels.at(x + 4, y + half - 7, text.slice(0, width / 5), theme.alarm);
      });
    }
    // A lane is dotted while its node is down. A band covers the part that is in the selected event's causal past.
    context.beginPath();
    context.fillStyle = faded(theme.series(0), 0.22);
    for (const lane of model.rows.filter((one) => view.isOnScreen(one))) {
      const y = Math.round(view.y(lane));
      context.moveTo(view.left, y + 0.5);
      context.lineTo(view.width, y + 0.5);
      const end = model.pastEnds(lane);
      if (end !== undefined && end > view.from)
        context.fillRect(view.left, y - 3, view.x(Math.min(end, view.to)) - view.left, 7);
    }
    Object.assign(context, { strokeStyle: faded(theme.muted, 0.6), lineWidth: 1, fillStyle: theme.muted });
    context.setLineDash([1, 4]);
    context.stroke();
    context.setLineDash([]);
    this.forEachSpan(model.data.lives, (x, y, width) => context.fillRect(x, Math.round(y), width, 1));
    context.fillStyle = theme.alarm;
    for (const time of model.data.finding_times.slice(0, 1)) context.fillRect(view.x(time) - 0.75, 0, 1.5, view.bottom);
  }

  /** Marks the events in view. Returns how many events of the shown lanes are in the visible range of time. */
  private markEvents(labels: Labels): number {
    const { context, view, model, marks } = this;
    const { time, lane, kind, facts, logs } = model.data.events;
    const [timer, start, crash] = ["timer", "start", "crash"].map((name) => model.kindIndex(name));
    const [hasTimers, hasFacts, hasLogs] = (["timers", "facts", "logs"] as const).map(
      (name) => !model.hiddenMarks.has(name),
    );
    const onScreen: number[] = [];
    let count = 0;
    for (let i = lowerBound(time, view.from); time[i] <= view.to; i++) {
      if (view.row(lane[i]) !== NONE) count++;
      if (view.isOnScreen(lane[i])) onScreen.push(i);
    }
    const add = (mark: Mark, event: number) =>
      marks.add(mark, view.x(time[event]), view.y(lane[event]), model.isInPast(event));
    // For each lane, the range of pixels that its most recent adjacent events cover.
    const runs = new Map<number, [begin: number, end: number]>();
    const drawRun = ([begin, end]: [number, number], of: number) =>
      context.fillRect(begin, Math.round(view.y(of)) - 2, end - begin + 1, 5);
    context.fillStyle = this.theme.muted;
    for (const i of onScreen) {
      if (kind[i] === start || kind[i] === crash) add(kind[i] === start ? "start" : "crash", i);
      if (onScreen.length > MOST_EVENTS_WITH_SIGNS) {
        const x = Math.round(view.x(time[i]));
        const run = runs.get(lane[i]);
        if (run && x <= run[1] + 2) {
          run[1] = x;
        } else {
          if (run) drawRun(run, lane[i]);
          runs.set(lane[i], [x, x]);
        }
        continue;
      }
      if (kind[i] !== timer || hasTimers) add(kind[i] === timer ? "timer" : "event", i);
      if (logs[i] !== NONE && hasLogs) add("log", i);
      if (facts[i] === NONE || !hasFacts) continue;
      add("fact", i);
      if (onScreen.length <= MOST_EVENTS_WITH_LABELS && view.rowHeight > 30 && model.isInPast(i)) {
        labels.at(
          view.x(time[i]) + 7,
          view.y(lane[i]) - 10,
          shortName(model.text(facts[i]).split(/\s/)[1]),
          this.theme.ink,
        );
      }
    }
    runs.forEach(drawRun);
    for (const match of model.matches) if (view.isOnScreen(lane[match])) add("match", match);
    return count;
  }
}
