// Keeps the view in the browser's history, so that Back and Forward go through the views that the user has seen.

import { Choices, Model } from "./model";
import { Stage } from "./stage";

interface Entry extends Choices {
  /** Tells this diagram from another that was later written to the same file. */
  diagram: string;
  position: [from: number, to: number, scrolled: number];
}

/** A series of changes to one of these is a single step, such as a drag or the typing of a word. */
const GRADUAL: (keyof Entry)[] = ["position", "query", "nodes"];
/** Browsers refuse a page that writes its history at every frame. */
const WRITE_DELAY_MS = 200;

export class ViewHistory {
  private readonly diagram: string;
  private current: Entry;
  private lastChanged: keyof Entry | null = null;
  private isKeyHeld = false;
  private timer = 0;

  /** `onRestore` is called when an earlier view has been put into the model and the stage. */
  constructor(
    private readonly model: Model,
    private readonly stage: Stage,
    private readonly onRestore: () => void,
  ) {
    const { about, focus, members } = model.data;
    this.diagram = [about, focus, members, model.eventCount, model.messageCount, stage.view.last].join();
    this.current = this.capture();
    this.restore();
    this.write();
    addEventListener("popstate", () => this.restore());
    addEventListener("beforeunload", () => this.write());
    addEventListener("keydown", ({ repeat }) => (this.isKeyHeld = repeat), true);
    addEventListener("keyup", () => (this.isKeyHeld = false), true);
  }

  /** Must be called after the user has changed the view. */
  record(): void {
    const next = this.capture();
    const keys = Object.keys(next) as (keyof Entry)[];
    const changed = keys.find((key) => String(next[key]) !== String(this.current[key]));
    if (!changed) return;
    if (changed !== this.lastChanged || !(GRADUAL.includes(changed) || this.isKeyHeld)) {
      if (this.timer) this.write();
      history.pushState(next, "");
    } else {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.write(), WRITE_DELAY_MS);
    }
    [this.current, this.lastChanged] = [next, changed];
  }

  private capture(): Entry {
    const { from, to, scrolled } = this.stage.view;
    // The position comes last, since a choice may move it too.
    return { diagram: this.diagram, ...this.model.choices, position: [from, to, scrolled] };
  }

  private write(): void {
    this.cancelWrite();
    history.replaceState(this.current, "");
  }

  private cancelWrite(): void {
    clearTimeout(this.timer);
    this.timer = 0;
  }

  private restore(): void {
    const entry = history.state as Entry | null;
    this.cancelWrite();
    if (entry?.diagram !== this.diagram) return;
    const { view } = this.stage;
    this.model.choices = entry;
    [view.from, view.to, view.scrolled] = entry.position;
    this.stage.onChoice();
    this.stage.layOut();
    this.onRestore();
    [this.current, this.lastChanged] = [this.capture(), null];
  }
}
