// The types of the JSON data that formats.cc writes for the page.

export interface Estimate {
  runs: number;
  mean: number;
  low: number | null;
  high: number | null;
}

export interface Case {
  labels: string[];
  protocol: string;
  runs: number;
  failed?: number;
  failures?: { seed: string; command: string }[];
  figures: Record<string, Estimate | undefined>;
}

export interface Comparison {
  is_grid: boolean;
  command: string;
  dimensions: string[];
  cases: Case[];
  figures: string[];
  truths: string[];
  /** For each histogram, the cumulative distribution of each case. It is empty if the case has none. */
  curves: Record<string, [value: number, share: number][][]>;
  table: string[][];
  csv: string;
}
