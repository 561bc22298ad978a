// The side panel. It shows the details of the selected event, or the page's help if no event is selected.

import { Content, element, fill, note, table } from "../../../../analysis/pages/dom";
import { counted, duration } from "../../../../analysis/pages/format";
import { Outcome, NONE } from "./data";
import { KEYS } from "./keyboard";
import { Model } from "./model";
import { Stage } from "./stage";

const MOST_LISTED = 40;

const FATES = {
  [Outcome.Arrives]: "arrives outside this excerpt",
  [Outcome.Lost]: "never arrives: it was lost, or its receiver was down",
  [Outcome.InFlight]: "is on its way when the trace ends",
  [Outcome.Leaves]: "leaves the members",
};

function list(title: string, items: Content[][]): Content[] {
  const shown = items.slice(0, MOST_LISTED).map((item) => element("li", {}, ...item));
  if (items.length > shown.length) shown.push(element("li", {}, `and ${items.length - shown.length} more`));
  return items.length > 0 ? [element("h3", {}, title), element("ul", {}, ...shown)] : [];
}

function help(): Content[] {
  const mouse = [
    ["click", "choose an event or a message"],
    ["drag", "move"],
    ["wheel", "zoom; with Shift, scroll"],
  ];
  return [
    element("h3", {}, "Mouse and keys"),
    table("keys", ["", ""], [...mouse, ...KEYS.map(({ shown, purpose }) => [shown, purpose])], 2),
  ];
}

function describe(model: Model, stage: Stage): Content[] {
  const { events, messages, faults, members } = model.data;
  const { event } = model;
  const link = (to: number) =>
    element("button", { className: "link", onclick: () => stage.choose(to) }, `event ${events.number[to]}`);
  const lines = (text: number) =>
    text === NONE
      ? []
      : model
          .text(text)
          .split("\n")
          .map((line) => [line]);
  const describeMessage = (message: number): Content[] => {
    const what = `${model.text(messages.type[message])} to ${model.text(messages.peer[message])} `;
    const receiver = messages.receiver[message];
    return receiver === NONE
      ? [what + FATES[messages.fate[message] as Outcome]]
      : [what, "arrives as ", link(receiver)];
  };
  const incoming = model.incoming[event];
  const sent = messages.sender.flatMap((sender, message) => (sender === event ? [describeMessage(message)] : []));
  const isInForce = (i: number) =>
    faults.lane[i] === events.lane[event] &&
    faults.begin[i] <= events.time[event] &&
    events.time[event] <= faults.end[i];
  const cause = (earlier: number) => [
    link(earlier),
    `, #${members[events.lane[earlier]]}: ${model.text(events.type[earlier]) || model.text(events.kind[earlier])}`,
  ];
  return [
    model.message !== NONE &&
      element("div", { id: "fate", className: "verdict" }, ...describeMessage(model.message), ". It was sent by:"),
    element("h3", { id: "event" }, `Event ${events.number[event]}`),
    note(`${model.laneName(events.lane[event])}, at ${events.time[event].toFixed(9)} s`),
    event === model.focus && element("div", { className: "verdict failed" }, model.data.findings[0]),
    element("pre", { id: "input" }, model.text(events.input[event])),
    incoming !== NONE &&
      messages.received[incoming] > messages.sent[incoming] &&
      note(`It took ${duration(messages.received[incoming] - messages.sent[incoming])}.`),
    ...list("The node", [...lines(events.facts[event]), ...lines(events.logs[event]), ...lines(events.outputs[event])]),
    ...list("Its messages", sent),
    ...list(
      "Faults in force",
      faults.text.flatMap((text, i) => (isInForce(i) ? [[model.text(text)]] : [])),
    ),
    ...list("Direct causes, in bold", model.chain.slice(1).map(cause)),
    element(
      "p",
      { id: "past", className: "note" },
      `Its causal past, which is lit, has ${counted(model.pastSize(), "event")}${model.data.omissions.length > 0 ? " in this excerpt" : ""}.`,
    ),
  ];
}

export function panel(model: Model, stage: Stage): HTMLElement {
  const root = element("aside", { id: "panel", ariaLive: "polite" });
  stage.onChoice = () => {
    fill(root, ...(model.event === NONE ? help() : describe(model, stage)));
    root.scrollTop = 0;
    // On a narrow screen it is the whole page that has been scrolled.
    if (root.getBoundingClientRect().top < 0) root.scrollIntoView();
  };
  stage.onChoice();
  return root;
}
