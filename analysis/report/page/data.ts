// The types of the JSON data that report_page.cc writes for the page. Times are in seconds.

export interface Statistics {
  count: number;
  mean: number;
  p50: number;
  p99: number;
  max: number;
}

export interface Verdict {
  kind: string;
  held: boolean;
  failed: boolean;
  at_seconds: number | null;
  explanation?: string;
  abstained?: boolean;
}

/** The run's summary. docs/running.md describes its fields. */
export interface Summary {
  runtime: "sim" | "dist" | "net" | "replay";
  protocol: string;
  seed: string;
  nodes: number;
  simulated_seconds: number;
  events: number;
  messages: number;
  digest_hex: string;
  run_seconds: number;
  peak_rss_bytes: number;
  interrupted: boolean;
  faults: Record<string, number>;
  metrics: Record<string, number | null | Statistics>;
  properties: Record<string, Verdict>;
  failure?: { at_seconds: number };
  sync?: {
    mode: string;
    ranks: number;
    partition: string;
    rounds: number;
    remote_messages: number;
    relaxed: boolean;
    slow_share: number;
    max_extra_delay_seconds: number;
    lost_ranks: number[];
  };
  sweep?: { seeds: number; held: Record<string, number> };
}

export type Values = (number | null)[];

export interface Column {
  group: string;
  name: string;
  statistic: string;
  values: Values;
}

export interface Series {
  ends: number[];
  columns: Column[];
  csv: string;
}

export interface FaultInterval {
  kind: string;
  description: string;
  begin: number;
  end: number;
  victims: number;
  first_victims: number[];
}

export interface Distribution {
  durations: boolean;
  buckets: [value: number, count: number][];
}

/** Loads are shares of the run's time. */
export interface Load {
  /** How many nodes have spent CPU time. */
  nodes: number;
  busiest: [node: number, load: number][];
  /** Evenly spaced quantiles over all those nodes. */
  quantiles: number[];
}

export interface Network {
  notes: string[];
  space: "none" | "earth" | "plane";
  site_count: number;
  sites: { name: string; members: number; position: [x: number, y: number] | null }[];
  links: [from: number, to: number][];
  matrix: Values[];
  /** Evenly spaced quantiles of the one-way delay. */
  delays: number[];
  /** The coastlines as a shapefile, encoded in base64. */
  coastlines: string;
}

export interface RankGroup {
  first: number;
  count: number;
  members: number;
  events: number;
  seconds: Record<string, number>;
  sent: number[];
}

export interface FailureGroup {
  kind: "property" | "failure" | "crash" | "hang";
  property: string;
  count: number;
  first: { seed: string; at_seconds: number; explanation: string; command: string }[];
}

export interface Report {
  summary: Summary;
  has_finding: boolean;
  findings: string;
  text: string;
  command: string;
  scenario: string;
  series: Series;
  fault_intervals: FaultInterval[];
  distributions: Record<string, Distribution>;
  load: Load;
  network: Network;
  ranks: RankGroup[];
  failures: FailureGroup[];
}

export function valuesOf(series: Series, group: string, name = "", statistic = ""): Values {
  const isIt = (column: Column) => column.group === group && column.name === name && column.statistic === statistic;
  return series.columns.find(isIt)?.values ?? [];
}

/** Returns the named columns of a group, in descending order of their sums. */
export function partsOf(series: Series, group: string): Column[] {
  const parts = series.columns.filter((column) => column.group === group && column.name !== "");
  return parts.sort((a, b) => sum(b.values) - sum(a.values));
}

export function sum(values: Values): number {
  return values.reduce((total: number, value) => total + (value ?? 0), 0);
}
