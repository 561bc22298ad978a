// The page of `manyways view`.

import { Content, element, folded, note, pageData } from "../../../../analysis/pages/dom";
import { counted, instant, number } from "../../../../analysis/pages/format";
import { Diagram, NONE } from "./data";
import { listenToKeys, showFinding } from "./keyboard";
import { Model } from "./model";
import { panel } from "./panel";
import { Stage } from "./stage";
import { toolbar } from "./toolbar";
import { ViewHistory } from "./view_history";

const NEEDS_REPLAY =
  "A deployment's properties are judged in a replay. Give the _replay binary --summary=FILE, and then give that to manyways view.";

function heading(model: Model): Content[] {
  const { protocol, about, findings, finding_times, omissions, gaps, needs_replay } = model.data;
  const finding = (text: string, i: number) => `At ${instant(finding_times[i])}, ${text}`;
  return [
    element(
      "h1",
      {},
      protocol,
      " ",
      element("small", { id: "about" }, `${about}, ${counted(model.eventCount, "event")}`),
    ),
    findings.length > 0 &&
      element(
        "div",
        { id: "finding", className: "verdict failed" },
        element("strong", {}, "✗ "),
        finding(findings[0], 0),
        model.focus === NONE && " That is not in this excerpt.",
      ),
    findings.length > 1 &&
      folded(
        counted(findings.length - 1, "later finding"),
        ...findings.map((text, i) => i > 0 && note(finding(text, i))),
      ),
    needs_replay && note(NEEDS_REPLAY),
    omissions.length > 0 && element("p", { id: "omissions", className: "note" }, omissions.join(" ")),
    gaps.length > 0 &&
      folded(`The trace is incomplete: ${counted(gaps.length, "gap")}`, ...gaps.map((gap) => note(gap))),
  ];
}

function showEmpty(model: Model): void {
  const text =
    model.data.omissions.length > 0
      ? "This excerpt is empty: no event is in its range"
      : "The run is empty: no node had an event";
  document.body.append(
    element(
      "main",
      {},
      ...heading(model),
      element("div", { id: "empty", className: "verdict" }, element("strong", {}, text)),
    ),
  );
}

function showDiagram(model: Model): void {
  const stage = new Stage(model);
  const status = element("footer", { id: "status", className: "note" });
  stage.onPaint = ({ events, onScreen, drawn }) => {
    const thinned = drawn.length < onScreen ? `, of which ${number(drawn.length)} are drawn; zoom in for the rest` : "";
    status.textContent = `${stage.view.describe()}: ${counted(events, "event")} and ${counted(onScreen, "message")}${thinned}`;
  };
  status.textContent = " ";
  const controls = toolbar(model, stage);
  document.body.append(
    element(
      "div",
      { className: "diagram" },
      element("header", {}, ...heading(model), ...controls.rows),
      stage.root,
      panel(model, stage),
      status,
    ),
  );
  listenToKeys(model, stage);
  stage.layOut();
  stage.view.frame(0);
  showFinding(model, stage);
  stage.update();
  const views = new ViewHistory(model, stage, controls.refresh);
  stage.onUpdate = () => views.record();
}

const model = new Model(pageData<Diagram>());
document.title = `${model.data.protocol}: space-time diagram`;
(model.eventCount === 0 ? showEmpty : showDiagram)(model);
