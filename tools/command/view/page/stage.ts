// The canvas. This file keeps it drawn, and handles panning, zooming and selection by mouse or touch.

import { element } from "../../../../analysis/pages/dom";
import { Draw, printInstead, savePicture } from "../../../../analysis/pages/picture";
import { currentTheme, onThemeChange } from "../../../../analysis/pages/theme";
import { lowerBound, NONE } from "./data";
import { Model } from "./model";
import { Frame, Painter } from "./painter";
import { Segment, Viewport } from "./viewport";

/** How far from an event or an arrow a click may be, in pixels. */
const REACH = 7;

function distanceTo({ x0, y0, x1, y1 }: Segment, x: number, y: number): number {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x0 + along * dx - x, y0 + along * dy - y);
}

export class Stage {
  readonly view: Viewport;
  readonly canvas = element("canvas", { id: "canvas", tabIndex: 0, ariaLabel: "The space-time diagram" });
  private readonly cursor = element("div", { id: "cursor", hidden: true });
  readonly root = element("div", { className: "stage" }, this.canvas, this.cursor);
  onPaint: (frame: Frame) => void = () => {};
  onChoice: () => void = () => {};
  /** Called whenever the user has changed something. */
  onUpdate: () => void = () => {};
  private painter: Painter | null = null;
  private arrows: number[] = [];
  private isPaintDue = false;

  constructor(private readonly model: Model) {
    this.view = new Viewport(model);
    new ResizeObserver(() => this.layOut()).observe(this.root);
    onThemeChange(() => this.layOut());
    printInstead(this.root, this.picture);
    this.listenToPointers();
    this.canvas.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
  }

  layOut(): void {
    // The stage is hidden while the page is printed.
    if (this.root.clientWidth === 0) return;
    this.view.layOut(this.root.clientWidth, this.root.clientHeight);
    this.painter = new Painter(this.canvas, this.model, this.view, currentTheme(), devicePixelRatio);
    this.paint();
  }

  /** Schedules a repaint. Any number of calls before the next frame cause only one repaint. */
  update(): void {
    this.onUpdate();
    if (this.isPaintDue) return;
    this.isPaintDue = true;
    requestAnimationFrame(() => this.paint());
  }

  choose(event: number, message = NONE): void {
    this.model.choose(event, message);
    if (event !== NONE && message === NONE) this.view.reveal(event);
    this.onChoice();
    this.update();
  }

  /** Zooms around the selected event if it is in view, and otherwise around the centre. */
  zoom(factor: number): void {
    const { view, model } = this;
    const x = view.x(model.data.events.time[model.event]);
    view.zoom(factor, x >= view.left && x <= view.width ? x : (view.left + view.width) / 2);
    this.update();
  }

  pan(right: number, down: number): void {
    this.view.pan(right, down);
    this.update();
  }

  save(): void {
    savePicture("diagram.png", `Space-time diagram, ${this.view.describe()}`, 3, this.picture);
  }

  private readonly picture: Draw = (theme, pixelRatio) => {
    const canvas = element("canvas");
    new Painter(canvas, this.model, this.view, theme, pixelRatio).paint();
    return canvas;
  };

  private paint(): void {
    const { view, model, cursor } = this;
    this.isPaintDue = false;
    const frame = this.painter!.paint();
    this.arrows = frame.drawn;
    const { time, lane } = model.data.events;
    const [x, y] = model.event === NONE ? [-1, -1] : [view.x(time[model.event]), view.y(lane[model.event])];
    cursor.hidden = x < view.left || x > view.width || y < 0 || y > view.bottom;
    cursor.style.cssText = `left:${x}px;top:${y}px`;
    this.onPaint(frame);
  }

  private turnWheel(event: WheelEvent): void {
    event.preventDefault();
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const [right, down] = [scale * event.deltaX, scale * event.deltaY];
    if (event.shiftKey || event.offsetX < this.view.left) return this.pan(0, right + down);
    if (Math.abs(right) > Math.abs(down)) return this.pan(right, 0);
    this.view.zoom(1.002 ** -down, event.offsetX);
    this.update();
  }

  private listenToPointers(): void {
    const { canvas } = this;
    const held = new Map<number, { x: number; y: number }>();
    let travel = 0;
    canvas.onpointerdown = ({ pointerId, offsetX, offsetY }) => {
      canvas.setPointerCapture(pointerId);
      travel = held.size > 0 ? Infinity : 0;
      held.set(pointerId, { x: offsetX, y: offsetY });
    };
    canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
      const before = held.get(pointerId);
      if (!before) return;
      const other = [...held.values()].find((pointer) => pointer !== before);
      travel += Math.hypot(x - before.x, y - before.y);
      if (other)
        this.view.zoom(Math.max(Math.abs(x - other.x), 10) / Math.max(Math.abs(before.x - other.x), 10), other.x);
      else this.view.pan(before.x - x, before.y - y);
      held.set(pointerId, { x, y });
      this.update();
    };
    canvas.onpointercancel = ({ pointerId }) => held.delete(pointerId);
    canvas.onpointerup = ({ pointerId, offsetX, offsetY }) => {
      if (held.delete(pointerId) && travel < 4) this.click(offsetX, offsetY);
    };
  }

  private click(x: number, y: number): void {
    const { view, model } = this;
    const { time, lane } = model.data.events;
    let [nearest, least] = [NONE, REACH];
    for (let i = lowerBound(time, view.time(x - REACH)); time[i] <= view.time(x + REACH); i++) {
      // Vertical distance counts less, because a fact's symbol is above the lane and a log line's is below it.
      const distance = Math.hypot(view.x(time[i]) - x, (view.y(lane[i]) - y) / 1.8);
      if (distance <= least && view.isOnScreen(lane[i])) [nearest, least] = [i, distance];
    }
    if (nearest !== NONE) return this.choose(nearest);
    for (const message of this.arrows) {
      const distance = distanceTo(view.segment(message), x, y);
      if (distance <= least) [nearest, least] = [message, distance];
    }
    if (nearest === NONE) return this.choose(NONE);
    const { sender, receiver } = model.data.messages;
    if (receiver[nearest] !== NONE) this.choose(receiver[nearest]);
    else this.choose(sender[nearest], nearest);
  }
}
