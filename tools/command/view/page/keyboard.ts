// The keyboard shortcuts. The toolbar's buttons use the same actions.

import { lowerBound, NONE } from "./data";
import { Model } from "./model";
import { Stage } from "./stage";

type Action = (model: Model, stage: Stage) => void;

function goTo(event: number | undefined, stage: Stage): void {
  if (event !== undefined && event !== NONE) stage.choose(event);
}

/** Returns the event that navigation starts from: the selected one, or else the one at the left edge of the screen. */
function origin(model: Model, stage: Stage): number {
  return model.event !== NONE ? model.event : lowerBound(model.data.events.time, stage.view.from) - 1;
}

const step =
  (direction: 1 | -1, onItsNode: boolean): Action =>
  (model, stage) => {
    const lanes = onItsNode && model.event !== NONE ? [model.data.events.lane[model.event]] : model.rows;
    goTo(model.neighbour(origin(model, stage), direction, lanes), stage);
  };

export const nextMatch =
  (direction: 1 | -1): Action =>
  (model, stage) => {
    const { matches } = model;
    const after =
      direction > 0 ? lowerBound(matches, origin(model, stage) + 1) : lowerBound(matches, origin(model, stage)) - 1;
    goTo(matches[(after + matches.length) % matches.length], stage);
  };

export const showAll: Action = (_, stage) => {
  stage.view.show(stage.view.first, stage.view.last);
  stage.update();
};

export const showFinding: Action = (model, stage) => {
  if (model.focus === NONE) return;
  stage.view.frame(model.focus);
  stage.choose(model.focus);
};

const pan =
  (right: number, down: number): Action =>
  (_, stage) =>
    stage.pan((right * stage.view.width) / 8, (down * stage.view.height) / 8);
export const zoom =
  (factor: number): Action =>
  (_, stage) =>
    stage.zoom(factor);

export const KEYS: { shown: string; purpose: string; actions: Record<string, Action> }[] = [
  {
    shown: "← → ↑ ↓",
    purpose: "move",
    actions: { ArrowLeft: pan(-1, 0), ArrowRight: pan(1, 0), ArrowUp: pan(0, -1), ArrowDown: pan(0, 1) },
  },
  { shown: "+ −", purpose: "zoom", actions: { "+": zoom(2), "=": zoom(2), "-": zoom(0.5) } },
  { shown: "0", purpose: "show all", actions: { "0": showAll } },
  { shown: "f", purpose: "go to the failure", actions: { f: showFinding } },
  { shown: "j k", purpose: "next and previous event", actions: { j: step(1, false), k: step(-1, false) } },
  { shown: "l h", purpose: "the same on its node", actions: { l: step(1, true), h: step(-1, true) } },
  { shown: "c", purpose: "go to its cause", actions: { c: (model, stage) => goTo(model.chain[1], stage) } },
  {
    shown: "/",
    purpose: "search for words, or “event 12”",
    actions: { "/": () => document.getElementById("search")!.focus() },
  },
  { shown: "n N", purpose: "next and previous match", actions: { n: nextMatch(1), N: nextMatch(-1) } },
  { shown: "Esc", purpose: "leave a field, or choose nothing", actions: { Escape: (_, stage) => stage.choose(NONE) } },
];

export function listenToKeys(model: Model, stage: Stage): void {
  const actions = new Map(KEYS.flatMap((key) => Object.entries(key.actions)));
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "checkbox";
    const action = !isTyping ? actions.get(event.key) : event.key === "Escape" ? () => stage.canvas.focus() : undefined;
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(model, stage);
  });
}
