// The charts whose x axis is time. They all show the same range of time, with the run's faults marked on the axis.

import type { Chart, Plugin } from "chart.js";
import { element } from "../../pages/dom";
import { axis, Configuration, Figure } from "../../pages/figure";
import { timeUnit, Unit } from "../../pages/format";
import { faded, Theme } from "../../pages/theme";
import { partsOf, Report, Values, valuesOf } from "./data";

type Span = [begin: number, end: number];

/** In a range of fewer slices than this, lines from point to point would show little or nothing. */
const FEWEST_SLICES_FOR_POINTS = 4;

/** The width of every y axis. It is fixed so that the time axes of stacked charts line up. */
export const LEFT_MARGIN = 76;

export class Timeline {
  readonly end: number;
  readonly unit: Unit;
  /** The time at which a property or a node first failed, or null. */
  readonly failure: number | null;
  readonly faults: Span[];
  readonly crashes: number[];
  /** The end and the middle of each slice. */
  readonly ends: number[];
  readonly middles: number[];
  range: Span;
  private readonly listeners: (() => void)[] = [];
  private readonly figures: Figure[] = [];

  constructor(private readonly report: Report) {
    const { series, fault_intervals, summary } = report;
    this.ends = series.ends;
    this.end = series.ends[series.ends.length - 1] ?? 0;
    this.unit = timeUnit(this.end);
    this.range = [0, this.end];
    this.middles = series.ends.map((end, i) => (this.begin(i) + end) / 2);
    const failures = Object.values(summary.properties).map((verdict) => (verdict.failed ? verdict.at_seconds : null));
    const times = [...failures, summary.failure?.at_seconds ?? null].filter((time): time is number => time !== null);
    this.failure = times.length > 0 ? Math.min(...times) : null;
    // Only the first fault intervals are recorded. For later faults, the counts in each slice still show when they took
    // effect.
    const known = fault_intervals.length > 0 ? fault_intervals[fault_intervals.length - 1].begin : 0;
    const later = series.ends.flatMap((end, i): Span[] =>
      this.begin(i) >= known && partsOf(series, "faults").some((kind) => kind.values[i]) ? [[this.begin(i), end]] : [],
    );
    this.faults = summary.sweep ? [] : [...fault_intervals.map(({ begin, end }): Span => [begin, end]), ...later];
    this.crashes = summary.sweep ? [] : this.middles.filter((_, i) => valuesOf(series, "crashes")[i]);
  }

  /**
   * Converts counts per slice to rates per second and per seed. A last slice that is much shorter than the others gets
   * no value, because its rate would be mostly noise.
   */
  perSecond(counts: Values): Values {
    const { ends } = this;
    return this.perSeed(counts).map((count, i) => {
      const length = ends[i] - this.begin(i);
      return count === null || length === 0 || length < ends[0] / 4 ? null : count / length;
    });
  }

  perSeed(counts: Values): Values {
    return counts.map((count) => count && count / (this.report.summary.sweep?.seeds ?? 1));
  }

  /**
   * Creates a figure from `configure`, and adds the shared time axis, the fault marks and zooming. The chart shows the
   * text that `emptiness` returns, which says why it has nothing else to show.
   */
  figure(
    title: string,
    configure: (theme: Theme) => Configuration,
    emptiness: (chart: Chart) => string,
    height?: number,
  ): Figure {
    const figure = new Figure(
      title,
      (theme) => {
        const configuration = configure(theme);
        const [min, max] = this.range.map((time) => time / this.unit.size);
        const ticks = { padding: this.faults.length + this.crashes.length > 0 ? 13 : 4, includeBounds: false };
        configuration.options!.scales!.x = { ...axis(`time (${this.unit.name})`, theme, ticks), min, max: max || 1 };
        return { ...configuration, plugins: [this.marks(theme), notice(emptiness, theme)] };
      },
      height,
    );
    this.zoomByDragging(figure);
    this.figures.push(figure);
    return figure;
  }

  /** The length of a slice. Only the last may be shorter. */
  get slice(): number {
    return this.ends[0];
  }

  /** Whether the range is so short that each value is drawn as a step across its slice. */
  get isClose(): boolean {
    return this.range[1] - this.range[0] < Math.min(FEWEST_SLICES_FOR_POINTS * this.slice, this.end);
  }

  /** Returns the part of a span that is in the range, or null. A span that only touches the range is not in it. */
  visiblePart([begin, end]: Span): Span | null {
    const [from, to] = this.range;
    const isIn = begin === end ? from <= begin && begin <= to : from < end && begin < to;
    return isIn ? [Math.max(begin, from), Math.min(end, to)] : null;
  }

  zoom(from: number, to: number): void {
    // Rounding to nanoseconds makes 150ms and 0.15 the same number.
    const [begin, end] = [Math.max(from, 0), Math.min(to, this.end)].map((time) => Number(time.toFixed(9)));
    if (begin < end) this.range = [begin, end];
    for (const figure of this.figures) figure.redraw();
    for (const listener of this.listeners) listener();
  }

  /** Calls `listener` now, and after each zoom. */
  onZoom(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  /** Returns the time at which a slice begins. */
  begin(row: number): number {
    return this.ends[row - 1] ?? 0;
  }

  private marks(theme: Theme): Plugin {
    const draw = ({ ctx, chartArea: { left, right, top, bottom }, scales }: Chart) => {
      const x = (time: number) => scales.x.getPixelForValue(Math.min(time, this.end) / this.unit.size);
      ctx.save();
      ctx.beginPath();
      ctx.rect(left - 1, top, right - left + 2, bottom - top + 16);
      ctx.clip();
      ctx.fillStyle = faded(theme.alarm, 0.55);
      for (const fault of this.faults) {
        const part = this.visiblePart(fault);
        if (part) ctx.fillRect(x(part[0]), bottom + 2, Math.max(x(part[1]) - x(part[0]), 2), 5);
      }
      ctx.fillStyle = theme.ink;
      for (const time of this.crashes) ctx.fillRect(x(time) - 0.5, bottom + 8, 1, 6);
      if (this.failure !== null) {
        ctx.strokeStyle = theme.alarm;
        ctx.lineWidth = 1.5;
        ctx.setLineDash([4, 3]);
        ctx.beginPath();
        ctx.moveTo(x(this.failure), top);
        ctx.lineTo(x(this.failure), bottom);
        ctx.stroke();
      }
      ctx.restore();
    };
    return { id: "marks", afterDatasetsDraw: draw };
  }

  private zoomByDragging(figure: Figure): void {
    const { canvas } = figure;
    const brush = element("div", { className: "brush", hidden: true });
    let start: number | null = null;
    canvas.after(brush);
    // Above the plot is the legend, whose clicks have their own meaning.
    const isOnPlot = ({ offsetY }: MouseEvent) => offsetY >= figure.chart.chartArea.top;
    canvas.onpointerdown = (event) => {
      if (event.button !== 0 || !isOnPlot(event)) return;
      start = event.offsetX;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = ({ offsetX }) => {
      if (start === null) return;
      const { top, height } = figure.chart.chartArea;
      brush.hidden = false;
      brush.style.cssText = `top:${top}px;height:${height}px;left:${Math.min(start, offsetX)}px;width:${Math.abs(offsetX - start)}px`;
    };
    canvas.onpointerup = canvas.onpointercancel = ({ type, offsetX }) => {
      // A time has no more digits than a pixel can tell.
      const step = 10 ** Math.floor(Math.log10((this.range[1] - this.range[0]) / 1000));
      const time = (pixel: number) =>
        step * Math.round((figure.chart.scales.x.getValueForPixel(pixel)! * this.unit.size) / step);
      if (type === "pointerup" && start !== null && Math.abs(offsetX - start) > 5) {
        this.zoom(time(Math.min(start, offsetX)), time(Math.max(start, offsetX)));
      }
      start = null;
      brush.hidden = true;
    };
    canvas.ondblclick = (event) => isOnPlot(event) && this.zoom(0, this.end);
  }
}

/** Returns a plugin that writes a text in the middle of the plot. */
function notice(textOf: (chart: Chart) => string, theme: Theme): Plugin {
  const draw = (chart: Chart) => {
    const { ctx, chartArea } = chart;
    ctx.save();
    Object.assign(ctx, { font: `13px ${theme.font}`, fillStyle: theme.ink, textAlign: "center" });
    ctx.fillText(
      textOf(chart),
      chartArea.left + chartArea.width / 2,
      chartArea.top + chartArea.height / 2,
      chartArea.width,
    );
    ctx.restore();
  };
  return { id: "notice", afterDatasetsDraw: draw };
}
