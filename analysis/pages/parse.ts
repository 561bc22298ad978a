// Reads what a user types: durations, and the words of a search.

const UNITS = ["d", "h", "m", "s", "ms", "[uµμ]s", "ns"];
const SECONDS = [86400, 3600, 60, 1, 1e-3, 1e-6, 1e-9];
const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)`;
const DURATION = new RegExp(`^(-?)${UNITS.map((unit) => `(?:(${DECIMAL}) *${unit} *)?`).join("")}$`);
const NUMBER = new RegExp(`^[-+]?${DECIMAL}(?:e[-+]?\\d+)?$`, "i");

/**
 * Returns the seconds of a duration such as "1m30s", or NaN. It accepts all that ParseDuration() accepts for a flag, and
 * also spaces around the units. A number without a unit is multiplied by `bareUnit`.
 */
export function parseDuration(text: string, bareUnit = 1): number {
  if (NUMBER.test(text.trim())) return Number(text) * bareUnit;
  const [, sign, ...counts] = DURATION.exec(text.trim()) ?? [];
  if (!counts.some(Boolean)) return NaN;
  return (sign ? -1 : 1) * counts.reduce((total, count, i) => total + Number(count ?? 0) * SECONDS[i], 0);
}

/** Splits a search into the words that a match must all have, in lower case. A phrase in double quotes is one word. */
export function searchWords(query: string): string[] {
  const words = [...query.toLowerCase().matchAll(/"([^"]+)"(?!\S)|\S+/g)];
  return words.map(([word, phrase]) => phrase ?? word);
}
