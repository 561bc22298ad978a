// Formats numbers, durations and sizes for display.

export interface Unit {
  name: string;
  size: number;
}

const TIME_UNITS: Unit[] = [
  { name: "s", size: 1 },
  { name: "ms", size: 1e-3 },
  { name: "µs", size: 1e-6 },
  { name: "ns", size: 1e-9 },
];

const BYTE_UNITS: Unit[] = ["TB", "GB", "MB", "kB", "B"].map((name, i) => ({ name, size: 1000 ** (4 - i) }));

const WHOLE = new Intl.NumberFormat("en-US");
const ROUNDED = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 5 });

function unitFor(units: Unit[], greatest: number): Unit {
  return units.find((unit) => Math.abs(greatest || 1) >= unit.size) ?? units[units.length - 1];
}

export const timeUnit = (greatest: number): Unit => unitFor(TIME_UNITS, greatest);
export const byteUnit = (greatest: number): Unit => unitFor(BYTE_UNITS, greatest);

/** Formats a number. Integers are shown exactly, and other values are rounded to about four significant digits. */
export function number(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return "–";
  if (value !== 0 && (Math.abs(value) < 1e-5 || Math.abs(value) >= 1e16)) return value.toExponential(3);
  return Number.isInteger(value) || Math.abs(value) >= 1000 ? WHOLE.format(Math.round(value)) : ROUNDED.format(value);
}

/** Formats the label of an axis tick. */
export function tick(value: number): string {
  return Math.abs(value) >= 1e6 ? COMPACT.format(value) : String(Number(value.toPrecision(12)));
}

/** Formats a number that is already in the unit `name`. */
export function amount(value: number, name: string): string {
  return number(value) + (name.startsWith("%") ? "" : " ") + name;
}

const inUnit = (value: number, unit: Unit): string => amount(value / unit.size, unit.name);

export const duration = (seconds: number): string => inUnit(seconds, timeUnit(seconds));
export const bytes = (count: number): string => inUnit(count, byteUnit(count));
export const percent = (share: number): string => (Number.isFinite(share) ? `${(100 * share).toFixed(1)}%` : "–");

/** Formats a point in the run's time, to the microsecond. */
export const instant = (seconds: number): string => `${Number(seconds.toFixed(6))} s`;

export function counted(count: number, thing: string, things = `${thing}s`): string {
  return `${number(count)} ${count === 1 ? thing : things}`;
}

/** Returns whether a metric is measured in seconds, judging by the suffix of its name. */
export function isSeconds(name: string): boolean {
  return /_seconds(\.(mean|p50|p99|max))?$/.test(name);
}

/** Returns the unit of a metric that is no duration. It is the last word of the name, as in lookup_hops. */
export function namedUnit(name: string): Unit {
  const words = name.replace(/\.(mean|p50|p99|max)$/, "").split(/[._]/);
  return { name: words[words.length - 1], size: 1 };
}

/** Returns the greatest absolute value, or zero if there are no values. */
export function greatest(values: Iterable<number | null>): number {
  let most = 0;
  for (const value of values) most = Math.max(most, Math.abs(value ?? 0));
  return most;
}
