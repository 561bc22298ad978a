// A chart with a caption, in the pages' common style.

import type * as Library from "chart.js";
import { button, element, searchField } from "./dom";
import { amount, tick } from "./format";
import { searchWords } from "./parse";
import { printInstead, savePicture } from "./picture";
import { currentTheme, onThemeChange, Theme } from "./theme";

// RenderPage() puts the chart library before the page's script, so this global exists when the script runs.
declare const Chart: typeof Library.Chart;

export type Configuration = Library.ChartConfiguration<"line" | "bar" | "scatter" | "bubble", unknown[]>;

/** Two charts of this width stand side by side on a printed page, and their text stays legible. */
const PRINTED_WIDTH = 450;

export function axis(title: string, theme: Theme, ticks: object = {}) {
  return {
    type: "linear" as const,
    title: { display: true, text: title },
    grid: { color: theme.rule, borderColor: theme.muted, tickColor: theme.muted, tickLength: 4 },
    ticks: {
      maxTicksLimit: 8,
      maxRotation: 0,
      padding: 4,
      callback: (value: string | number) => tick(Number(value)),
      ...ticks,
    },
  };
}

/** Returns a category axis. Long names are truncated to leave room for the data. */
export function nameAxis(names: string[], theme: Theme) {
  const cut = (name: string) => (name.length > 24 ? `${name.slice(0, 23)}…` : name);
  return {
    type: "category" as const,
    labels: names,
    offset: true,
    grid: { display: false, borderColor: theme.muted },
    ticks: { autoSkip: false, callback: (index: string | number) => cut(names[Number(index)]) },
  };
}

/** Returns the options of a horizontal bar chart's tooltip, whose values are in the unit `name`. */
export function barTooltip(name: string) {
  const label = ({ dataset, parsed }: Library.TooltipItem<"bar">) =>
    (dataset.label ? `${dataset.label}: ` : "") + amount(parsed.x, name);
  return { callbacks: { label } };
}

export class Figure {
  readonly root: HTMLElement;
  readonly canvas = element("canvas");
  private readonly frame = element("div", { className: "frame" }, this.canvas);
  private drawn: Library.Chart | null = null;
  /** The indices of the datasets that the user has hidden by clicking the legend. */
  private readonly hidden = new Set<number>();

  /** `configure` is called at each redraw, with the current theme. */
  constructor(
    readonly title: string,
    private readonly configure: (theme: Theme) => Configuration,
    private readonly height = 270,
  ) {
    const save = button("", "PNG", () => this.save(), "Save this chart, at a resolution for print");
    this.root = element("figure", {}, element("figcaption", {}, element("span", {}, title), save), this.frame);
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", title);
    this.frame.style.setProperty("--height", `${height}px`);
    printInstead(this.frame, (theme, pixelRatio) => this.print(theme, pixelRatio));
    onThemeChange(() => this.redraw());
    // The chart needs to know its size, so the first draw is deferred until the page has been assembled.
    queueMicrotask(() => this.redraw());
  }

  get chart(): Library.Chart {
    return this.drawn!;
  }

  redraw(): void {
    this.drawn?.destroy();
    this.drawn = this.draw(this.canvas, currentTheme());
  }

  /** `pixelRatio` is given for a picture, which keeps the size of `canvas` and has no hidden line in its legend. */
  private draw(canvas: HTMLCanvasElement, theme: Theme, pixelRatio?: number): Library.Chart {
    Chart.defaults.color = theme.muted;
    Chart.defaults.font.family = theme.font;
    const configuration = this.configure(theme);
    const { type, data, options } = configuration;
    data.datasets.forEach((dataset, i) => (dataset.hidden = this.hidden.has(i)));
    const filter = (item: Library.LegendItem) => !(pixelRatio && item.hidden);
    const legend = {
      display: data.datasets.length > 1,
      align: "start" as const,
      labels: { boxWidth: 22, boxHeight: type === "line" ? 0 : 10, padding: 8, filter },
      onClick: (_: unknown, { datasetIndex }: Library.LegendItem) => this.toggle(datasetIndex!),
    };
    configuration.options = {
      animation: false,
      maintainAspectRatio: false,
      responsive: !pixelRatio,
      devicePixelRatio: pixelRatio,
      ...options,
      plugins: { ...options?.plugins, legend: { ...legend, ...options?.plugins?.legend } },
    };
    configuration.plugins = [paper(theme), ...(configuration.plugins ?? [])];
    const chart = new Chart(canvas, configuration) as Library.Chart;
    // The chart on the screen reads these again whenever it is resized.
    Chart.defaults.color = currentTheme().muted;
    return chart;
  }

  private toggle(dataset: number): void {
    if (!this.hidden.delete(dataset)) this.hidden.add(dataset);
    this.chart.setDatasetVisibility(dataset, !this.hidden.has(dataset));
    this.chart.update();
  }

  private picture(theme: Theme, pixelRatio: number, width: number, height: number): HTMLCanvasElement {
    const chart = this.draw(element("canvas", { width, height }), theme, pixelRatio);
    // Destroying a chart clears its canvas.
    const copy = element("canvas", { width: chart.canvas.width, height: chart.canvas.height });
    copy.getContext("2d")!.drawImage(chart.canvas, 0, 0);
    chart.destroy();
    return copy;
  }

  private print(theme: Theme, pixelRatio: number): HTMLCanvasElement {
    const columns = this.root.classList.contains("map") ? 2 : 1;
    return this.picture(theme, pixelRatio, columns * PRINTED_WIDTH, this.height);
  }

  private save(): void {
    const { width, height } = this.chart;
    savePicture(`${this.title.replace(/\W+/g, "-")}.png`, this.title, 4, (theme, pixelRatio) =>
      this.picture(theme, pixelRatio, width, height),
    );
  }
}

/** Returns a plugin that paints the background. Without it, a copy of the chart would be transparent. */
function paper(theme: Theme): Library.Plugin {
  return {
    id: "paper",
    beforeDraw({ ctx, width, height }) {
      ctx.fillStyle = theme.paper;
      ctx.fillRect(0, 0, width, height);
    },
  };
}

/** Returns a search field that hides each figure whose title lacks one of the typed words. */
export function filterOf(all: Figure[]): HTMLElement {
  const field = searchField("filter", "Filter charts");
  field.oninput = () => {
    const words = searchWords(field.value);
    for (const { root, title } of all) root.hidden = !words.every((word) => title.toLowerCase().includes(word));
  };
  return field;
}

export function figures(...all: (Figure | HTMLElement | null)[]): HTMLElement {
  return element("div", { className: "figures" }, ...all.map((one) => (one instanceof Figure ? one.root : one)));
}
