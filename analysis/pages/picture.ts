// Pictures for paper: what a PNG button saves, and what a printed page shows in place of a canvas. They are drawn anew
// in the light theme, whatever the screen's is.

import { download, element } from "./dom";
import { lightTheme, Theme } from "./theme";

/** Returns a new canvas that has `pixelRatio` pixels for each CSS pixel. */
export type Draw = (theme: Theme, pixelRatio: number) => HTMLCanvasElement;

const HEADING_HEIGHT = 48;
const MARGIN = 10;

/** Saves a picture as a PNG file. Above it are `title` and the page's heading, which says what ran. */
export function savePicture(file: string, title: string, pixelRatio: number, draw: Draw): void {
  const theme = lightTheme();
  const picture = draw(theme, pixelRatio);
  const canvas = element("canvas", { width: picture.width, height: picture.height + HEADING_HEIGHT * pixelRatio });
  const context = canvas.getContext("2d")!;
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, HEADING_HEIGHT * pixelRatio);
  context.scale(pixelRatio, pixelRatio);
  const write = (text: string, y: number, font: string, colour: string) => {
    Object.assign(context, { font: `${font} ${theme.font}`, fillStyle: colour });
    context.fillText(text, MARGIN, y, canvas.width / pixelRatio - 2 * MARGIN);
  };
  write(title, 21, "600 14px", theme.ink);
  write(
    [...document.querySelector("h1")!.childNodes]
      .map((part) => part.textContent!.trim())
      .filter(Boolean)
      .join(", "),
    38,
    "11px",
    theme.muted,
  );
  download(file, canvas.toDataURL());
}

/** While the page is printed, a picture takes the place of `shown`. The style sheet chooses between the two. */
export function printInstead(shown: HTMLElement, draw: Draw): void {
  let picture: HTMLCanvasElement | null = null;
  const setPrinting = (isPrinting: boolean) => {
    if (isPrinting) {
      shown.before((picture ??= Object.assign(draw(lightTheme(), 3), { className: "printed" })));
    } else {
      picture?.remove();
      picture = null;
    }
  };
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  // A browser's preview of the print styles sends neither event.
  matchMedia("print").addEventListener("change", ({ matches }) => setPrinting(matches));
}
