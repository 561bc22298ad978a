// Helpers that build DOM elements. Every string becomes a text node, so no string can be interpreted as markup.

export type Content = Node | string | null | undefined | false;

type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">
>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...contents: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  fill(made, ...contents);
  return made;
}

/** Escapes control characters and bidirectional text controls, as is done for output to a terminal. */
function printable(text: string): string {
  return text.replace(/[\0-\t\v-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (character) => {
    const code = character.charCodeAt(0);
    return (code < 0x80 ? "\\x" : "\\u") + code.toString(16).padStart(code < 0x80 ? 2 : 4, "0");
  });
}

/** Replaces the children of `parent` with `contents`, skipping any that are empty, null, undefined or false. */
export function fill(parent: Element, ...contents: Content[]): void {
  const present = contents.filter((content): content is Node | string => Boolean(content));
  parent.replaceChildren();
  for (const content of present) parent.append(typeof content === "string" ? printable(content) : content);
}

/** Builds a table. The first `textColumns` columns are aligned left, and the others right. */
export function table(id: string, head: string[], rows: Content[][], textColumns = 1): HTMLElement {
  const row = (tag: "th" | "td", cells: Content[]) =>
    element("tr", {}, ...cells.map((cell, i) => element(tag, { className: i < textColumns ? "" : "number" }, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return element(
    "div",
    { className: "scrolls" },
    element("table", { id }, element("thead", {}, row("th", head)), body),
  );
}

export function section(id: string, title: string, ...contents: Content[]): HTMLElement {
  return element("section", { id }, element("h2", {}, title), ...contents);
}

export function note(...contents: Content[]): HTMLElement {
  return element("p", { className: "note" }, ...contents);
}

export function folded(title: string, ...contents: Content[]): HTMLElement {
  return element("details", {}, element("summary", {}, title), ...contents);
}

export function button(id: string, label: string, onclick: () => void, title = ""): HTMLButtonElement {
  return element("button", { id, type: "button", onclick, title }, label);
}

/** A browser would otherwise fill the field in again after Back or a reload, and the page would not know of it. */
export function input(properties: Properties<"input">): HTMLInputElement {
  return element("input", { autocomplete: "off", ...properties });
}

export function searchField(id: string, placeholder: string): HTMLInputElement {
  return input({ id, type: "search", placeholder, ariaLabel: placeholder });
}

export function download(name: string, url: string): void {
  element("a", { href: url, download: name }).click();
}

export function csvButton(name: string, csv: string, id = "csv"): HTMLElement {
  return button(id, "Save as CSV", () => download(name, URL.createObjectURL(new Blob([csv], { type: "text/csv" }))));
}

/** Shows a shell command. One click selects the whole command. */
export function command(line: string): HTMLElement {
  return element("pre", { className: "command" }, line);
}

/** Returns the JSON data that the C++ code passed to RenderPage(). */
export function pageData<Data>(): Data {
  return JSON.parse(document.getElementById("data")!.textContent!) as Data;
}
