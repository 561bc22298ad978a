// Reads the colours of page.css, so that drawings on a canvas can use them.

import { element } from "./dom";

const SERIES = 7;
const DASHES = [[], [6, 3], [2, 2], [8, 3, 2, 3]];

export interface Theme {
  paper: string;
  panel: string;
  ink: string;
  muted: string;
  rule: string;
  alarm: string;
  font: string;
  series: (index: number) => string;
}

export function currentTheme(): Theme {
  return themeOf(document.documentElement);
}

export function lightTheme(): Theme {
  const probe = document.body.appendChild(element("div", { className: "light", hidden: true }));
  const theme = themeOf(probe);
  probe.remove();
  return theme;
}

function themeOf(styled: HTMLElement): Theme {
  const style = getComputedStyle(styled);
  const colour = (name: string) => style.getPropertyValue(`--${name}`).trim();
  const series = Array.from({ length: SERIES }, (_, i) => colour(`series${i}`));
  return {
    paper: colour("paper"),
    panel: colour("panel"),
    ink: colour("ink"),
    muted: colour("muted"),
    rule: colour("rule"),
    alarm: colour("alarm"),
    font: style.fontFamily,
    series: (index) => series[index % SERIES],
  };
}

/** Returns the dash pattern of a series, so that lines can be told apart without colour. */
export function dashOf(index: number): number[] {
  return DASHES[index % DASHES.length];
}

/** Adds an alpha channel to `colour`, which must have the form #rrggbb. */
export function faded(colour: string, opacity: number): string {
  return (
    colour +
    Math.round(255 * opacity)
      .toString(16)
      .padStart(2, "0")
  );
}

export function onThemeChange(listener: () => void): void {
  matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", listener);
}
