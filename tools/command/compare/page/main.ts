// The page of `manyways grid` and `manyways compare`.

import { cumulative } from "../../../../analysis/pages/cumulative";
import { command, csvButton, element, note, pageData, section, table } from "../../../../analysis/pages/dom";
import { Figure, figures, filterOf } from "../../../../analysis/pages/figure";
import { counted, isSeconds, namedUnit } from "../../../../analysis/pages/format";
import { barChart, gridChart } from "./chart";
import { Comparison } from "./data";

const MOST_CHARTS = 100;
const MOST_CURVES = 12;
const MOST_FAILURES_OF_A_CASE = 20;

const comparison = pageData<Comparison>();
const { cases, is_grid } = comparison;
const runs = cases.reduce((total, one) => total + one.runs, 0);
const failed = cases.reduce((total, one) => total + (one.failed ?? 0), 0);

function differs(figure: string): boolean {
  const [first, ...others] = cases.map((one) => JSON.stringify(one.figures[figure]));
  return others.length === 0 || others.some((other) => other !== first);
}

function failuresSection(): HTMLElement {
  const rows = cases.flatMap(({ labels, failures = [] }) =>
    failures.slice(0, MOST_FAILURES_OF_A_CASE).map((run) => [...labels, run.seed, command(run.command)]),
  );
  const columns = [...comparison.dimensions, "seed", "command"];
  return section(
    "failures",
    "Failing seeds",
    table("failing-seeds", columns, rows, columns.length),
    rows.length < failed && note(`These are the first ${MOST_FAILURES_OF_A_CASE} of each case. --json lists them all.`),
  );
}

function overlaidDistributions(): Figure[] {
  const labels = cases
    .map((one) => one.labels.join(", "))
    .map((name) => (name.length > 32 ? `…${name.slice(-31)}` : name));
  return Object.entries(comparison.curves)
    .filter(([, curves]) => curves.slice(0, MOST_CURVES).some((points) => points.length > 0))
    .slice(0, MOST_CHARTS)
    .map(([name, curves]) =>
      cumulative(
        name,
        curves.slice(0, MOST_CURVES).map((points, index) => ({ label: labels[index], points })),
        isSeconds(name) ? null : namedUnit(name),
        is_grid ? comparison.dimensions.join(", ") : "",
      ),
    );
}

function distributionsSection(overlays: Figure[]): HTMLElement | false {
  return (
    overlays.length > 0 &&
    section(
      "distributions",
      "Distributions",
      is_grid && note("Each curve has the values of all its seeds."),
      cases.length > MOST_CURVES && note(`These are the first ${MOST_CURVES} cases.`),
      figures(...overlays),
    )
  );
}

const charted = comparison.figures.length <= 4 ? comparison.figures : comparison.figures.filter(differs);
const charts = charted.slice(0, MOST_CHARTS).map((figure) => (is_grid ? gridChart : barChart)(comparison, figure));
const distributions = overlaidDistributions();

const title = [...new Set(cases.map((one) => one.protocol))].filter(Boolean).join(", ");
const about = is_grid
  ? `${counted(cases.length, "combination")}, ${counted(runs, "run")}`
  : counted(cases.length, "summary", "summaries");
const outcome =
  failed > 0
    ? `✗ ${counted(failed, "run")} failed`
    : runs > 0
      ? "✓ No run had a finding"
      : "The grid is empty: no run ended";
document.title = `${title}: comparison`;
document.body.append(
  element(
    "main",
    {},
    element("h1", {}, title, " ", element("small", {}, about)),
    is_grid &&
      element(
        "div",
        { id: "verdict", className: `verdict ${failed > 0 ? "failed" : "passed"}` },
        element("strong", {}, outcome),
      ),
    is_grid && command(comparison.command),
    failed > 0 && failuresSection(),
    section(
      "charts",
      "Charts",
      element(
        "div",
        { className: "tools" },
        filterOf([...charts, ...distributions]),
        csvButton("comparison.csv", comparison.csv),
      ),
      note(
        is_grid && "Points are means over the seeds, and bars their 95% confidence intervals. ",
        charts.length < comparison.figures.length &&
          `The table also has the figures that are the same in all cases${charted.length > MOST_CHARTS ? ", and those beyond the first hundred" : ""}.`,
      ),
      figures(...charts),
    ),
    distributionsSection(distributions),
    section(
      "figures",
      "Table",
      table(
        "table",
        comparison.table[0].map((name) => name.replace(/\.(?=[a-z])/g, ".\u200b")),
        comparison.table.slice(1),
      ),
    ),
  ),
);
