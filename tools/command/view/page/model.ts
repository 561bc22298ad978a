// The diagram's data, together with the user's current filters, search and selection.

import { searchWords } from "../../../../analysis/pages/parse";
import { Diagram, Outcome, NONE } from "./data";

export const MARKS = ["timers", "facts", "logs", "losses", "faults"] as const;

/** All that the user has chosen, as plain data. */
export interface Choices {
  nodes: string;
  query: string;
  hiddenTypes: number[];
  hiddenMarks: (typeof MARKS)[number][];
  event: number;
  message: number;
}

export class Model {
  readonly eventCount: number;
  readonly messageCount: number;
  /** For each event, the message that it received, or NONE. */
  readonly incoming: Int32Array;
  /** The messages' types, the most frequent first. */
  readonly types: number[];
  /** A typical delay, used as the length of the arrow of a message that does not arrive. */
  readonly usualDelay: number;
  /** The event of the first finding. */
  readonly focus: number;

  readonly hiddenTypes = new Set<number>();
  readonly hiddenMarks = new Set<(typeof MARKS)[number]>();
  /** The texts that were last given to showNodes() and search(). */
  nodes = "";
  query = "";
  /** The lanes that are shown. The last may be NONE, which stands for all nodes without a lane of their own. */
  rows: number[] = [];
  matches: number[] = [];
  event = NONE;
  /** Set if the user selected a message that has no receiving event. `event` is then its sender. */
  message = NONE;
  /** The selected event, its cause, the cause of that, and so on. */
  chain: number[] = [];
  /** For each lane, its last event in the causal past of the selected event. */
  private frontier: Int32Array;
  private readonly lanes: number[];
  private readonly kinds: Map<string, number>;

  constructor(readonly data: Diagram) {
    const { events, messages } = data;
    this.eventCount = events.time.length;
    this.messageCount = messages.sent.length;
    this.incoming = new Int32Array(this.eventCount).fill(NONE);
    const counts = new Map<number, number>();
    const delays: number[] = [];
    messages.receiver.forEach((receiver, i) => {
      if (receiver !== NONE) this.incoming[receiver] = i;
      if (messages.fate[i] === Outcome.Arrives && delays.length < 1000)
        delays.push(messages.received[i] - messages.sent[i]);
      counts.set(messages.type[i], (counts.get(messages.type[i]) ?? 0) + 1);
    });
    this.types = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
    this.usualDelay = delays.sort((a, b) => a - b)[delays.length >> 1] ?? 0;
    this.kinds = new Map([...new Set(events.kind)].map((kind) => [this.text(kind), kind]));
    this.focus = events.number.indexOf(data.focus);
    this.frontier = new Int32Array(data.members.length);
    const hasOthers = messages.from.includes(NONE) || messages.to.includes(NONE);
    this.lanes = [...data.members.keys(), ...(hasOthers ? [NONE] : [])];
    this.rows = this.lanes;
  }

  get choices(): Choices {
    const { nodes, query, event, message } = this;
    return { nodes, query, hiddenTypes: [...this.hiddenTypes], hiddenMarks: [...this.hiddenMarks], event, message };
  }

  set choices({ nodes, query, hiddenTypes, hiddenMarks, event, message }: Choices) {
    this.query = query;
    this.showNodes(nodes);
    this.hiddenTypes.clear();
    for (const type of hiddenTypes) this.hiddenTypes.add(type);
    this.hiddenMarks.clear();
    for (const mark of hiddenMarks) this.hiddenMarks.add(mark);
    this.choose(event, message);
  }

  text(index: number): string {
    return this.data.texts[index] ?? "";
  }

  /** Returns the index in `texts` of that kind of event, or NONE if no event has that kind. */
  kindIndex(name: string): number {
    return this.kinds.get(name) ?? NONE;
  }

  laneName(lane: number): string {
    return lane === NONE ? "others" : `#${this.data.members[lane]} ${this.data.names[lane]}`;
  }

  /** Shows only the nodes that match a list of numbers, ranges and parts of names, such as "0-2, client". */
  showNodes(list: string): void {
    const wishes = list
      .toLowerCase()
      .split(",")
      .map((wish) => wish.trim())
      .filter(Boolean);
    const fits = (lane: number, wish: string) => {
      const range = /^#?(\d+)(?:\s*-\s*#?(\d+))?$/.exec(wish);
      const member = this.data.members[lane];
      return range
        ? member >= Number(range[1]) && member <= Number(range[2] ?? range[1])
        : this.laneName(lane).toLowerCase().includes(wish);
    };
    this.rows = this.lanes.filter((lane) => wishes.length === 0 || wishes.some((wish) => fits(lane, wish)));
    this.nodes = list;
    this.search(this.query);
  }

  /**
   * Sets `matches` to the shown nodes' events that have every word of `query`, in any order. A word may be a part of any
   * of the event's texts, or a whole word of its node's name. A query such as "event 12" is taken as a phrase, and also
   * matches the event with that number.
   */
  search(query: string): void {
    const { number, lane, kind, type, input, outputs, facts, logs } = this.data.events;
    const numbered = Number(/^\s*event\s+(\d+)\s*$/i.exec(query)?.[1]);
    const words = Number.isNaN(numbered) ? searchWords(query) : [`event ${numbered}`];
    [this.query, this.matches] = [query, []];
    if (words.length === 0) return;
    const texts = this.data.texts.map((text) => text.toLowerCase());
    const tests = words.map((word) => {
      const has = texts.map((text) => text.includes(word));
      const isNamed = this.data.members.map((_, one) => this.laneName(one).toLowerCase().split(" ").includes(word));
      return (i: number) =>
        isNamed[lane[i]] || [kind, type, input, outputs, facts, logs].some((column) => has[column[i]]);
    });
    const shown = new Set(this.rows);
    for (let i = 0; i < this.eventCount; i++) {
      if (shown.has(lane[i]) && (number[i] === numbered || tests.every((test) => test(i)))) this.matches.push(i);
    }
  }

  choose(event: number, message = NONE): void {
    const { lane, cause } = this.data.events;
    [this.event, this.message, this.chain] = [event, message, []];
    if (event === NONE) return;
    for (let link = event; link !== NONE; link = cause[link]) this.chain.push(link);
    // Every send comes before its receipt, so one backward pass finds the whole causal past.
    this.frontier.fill(NONE)[lane[event]] = event;
    for (let i = event; i >= 0; i--) {
      const sender = this.incoming[i] !== NONE && this.isInPast(i) ? this.data.messages.sender[this.incoming[i]] : NONE;
      if (sender !== NONE) this.frontier[lane[sender]] = Math.max(this.frontier[lane[sender]], sender);
    }
  }

  /**
   * Returns whether `event` is the selected event, or happened before it in Lamport's sense. If no event is selected,
   * returns true.
   */
  isInPast(event: number): boolean {
    return this.event === NONE || (event !== NONE && event <= this.frontier[this.data.events.lane[event]]);
  }

  /** Returns the time of the lane's last event in the causal past of the selected event, if there is one. */
  pastEnds(lane: number): number | undefined {
    return this.event === NONE ? undefined : this.data.events.time[this.frontier[lane]];
  }

  pastSize(): number {
    let size = 0;
    for (let i = 0; i < this.event; i++) if (this.isInPast(i)) size++;
    return size;
  }

  /** Returns the nearest event on one of `lanes` that is after `event` (direction 1) or before it (-1), or NONE. */
  neighbour(event: number, direction: 1 | -1, lanes: number[]): number {
    const wanted = new Set(lanes);
    for (let i = event + direction; i >= 0 && i < this.eventCount; i += direction) {
      if (wanted.has(this.data.events.lane[i])) return i;
    }
    return NONE;
  }
}
