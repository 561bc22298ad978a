// The toolbar: the search field, the buttons, and the filters, which also serve as the legend.

import { button, Content, element, input, searchField } from "../../../../analysis/pages/dom";
import { counted } from "../../../../analysis/pages/format";
import { seriesOfType } from "./arrows";
import { shortName } from "./data";
import { nextMatch, showAll, showFinding, zoom } from "./keyboard";
import { SIGNS } from "./marks";
import { MARKS, Model } from "./model";
import { Stage } from "./stage";

const MARK_SIGNS = { timers: SIGNS.timer, facts: SIGNS.fact, logs: SIGNS.log, losses: SIGNS.loss, faults: "▬" };

/** Each of these makes one control show what the model has. */
type Refreshers = (() => void)[];

function searchRow(model: Model, stage: Stage, refreshers: Refreshers): HTMLElement {
  const [search, nodes] = [searchField("search", "Search"), searchField("nodes", "Nodes: 0-2, client")];
  const found = element("span", { id: "found", className: "note", ariaLive: "polite" });
  const count = () => (found.textContent = model.query.trim() && counted(model.matches.length, "match", "matches"));
  refreshers.push(() => ([search.value, nodes.value] = [model.query, model.nodes]), count);
  search.oninput = () => {
    model.search(search.value);
    count();
    stage.update();
  };
  search.onkeydown = ({ key, shiftKey }) => void (key === "Enter" && nextMatch(shiftKey ? -1 : 1)(model, stage));
  nodes.oninput = () => {
    model.showNodes(nodes.value);
    count();
    stage.layOut();
    stage.update();
  };
  return element(
    "div",
    { className: "tools" },
    search,
    button("previous", "‹", () => nextMatch(-1)(model, stage), "Previous match (N)"),
    button("next", "›", () => nextMatch(1)(model, stage), "Next match (n)"),
    found,
    nodes,
    button("zoom-in", "+", () => zoom(2)(model, stage), "Zoom in (+)"),
    button("zoom-out", "−", () => zoom(0.5)(model, stage), "Zoom out (−)"),
    button("all", "All", () => showAll(model, stage), "Show all (0)"),
    model.focus >= 0 && button("failure", "Failure", () => showFinding(model, stage), "Go to the failure (f)"),
    button("save", "PNG", () => stage.save(), "Save the view, at a resolution for print"),
  );
}

function filterRow(model: Model, stage: Stage, refreshers: Refreshers): HTMLElement {
  const toggle = <Key>(hidden: Set<Key>, key: Key, name: string, sign: Content) => {
    const box = input({ type: "checkbox", checked: true, name });
    refreshers.push(() => (box.checked = !hidden.has(key)));
    box.onchange = () => {
      if (box.checked) hidden.delete(key);
      else hidden.add(key);
      stage.update();
    };
    return element("label", { title: name }, box, sign, shortName(name));
  };
  const swatch = (type: number) => {
    const made = element("span", { className: "swatch" });
    made.style.background = `var(--series${seriesOfType(model, type)})`;
    return made;
  };
  const sign = (text: string, isAlarming: boolean) => element("b", { className: isAlarming ? "alarm" : "" }, text);
  return element(
    "div",
    { className: "tools filters key" },
    ...model.types.map((type) => toggle(model.hiddenTypes, type, model.text(type), swatch(type))),
    ...MARKS.map((mark) =>
      toggle(model.hiddenMarks, mark, mark, sign(MARK_SIGNS[mark], mark === "losses" || mark === "faults")),
    ),
    element("span", {}, sign(SIGNS.start, false), "start"),
    element("span", {}, sign(SIGNS.crash, true), "crash"),
  );
}

/** `refresh` must be called when something other than these controls has changed the model's filters or search. */
export function toolbar(model: Model, stage: Stage): { rows: HTMLElement[]; refresh: () => void } {
  const refreshers: Refreshers = [];
  return {
    rows: [searchRow(model, stage, refreshers), filterRow(model, stage, refreshers)],
    refresh: () => refreshers.forEach((refresh) => refresh()),
  };
}
