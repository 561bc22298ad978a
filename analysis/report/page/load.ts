// How busy each simulated node was.

import type { TooltipItem } from "chart.js";
import { cumulative } from "../../pages/cumulative";
import { Content, csvButton, element, note, section } from "../../pages/dom";
import { axis, Figure, figures } from "../../pages/figure";
import { counted, number } from "../../pages/format";
import { Load } from "./data";

export function loadSection({ nodes, busiest, quantiles }: Load): Content {
  if (nodes === 0) return false;
  const points = quantiles.map((load, i): [number, number] => [100 * load, i / (quantiles.length - 1)]);
  const csv = ["node,load", ...busiest.map((row) => row.join(","))].join("\n") + "\n";
  return section(
    "load",
    "CPU load",
    element("div", { className: "tools" }, csvButton("load.csv", csv, "load-csv")),
    note(
      `The share of the run for which a node was busy. ${counted(nodes, "node")} spent CPU time. `,
      busiest.length < nodes && `The first chart and the file have the ${number(busiest.length)} busiest.`,
    ),
    figures(byNode(busiest), cumulative("load", [{ label: "", points }], { name: "% busy", size: 1 })),
  );
}

function byNode(loads: Load["busiest"]): Figure {
  const label = ({ parsed }: TooltipItem<"scatter">) => `#${parsed.x}: ${number(parsed.y)}% busy`;
  return new Figure("load: by node", (theme) => ({
    type: "scatter",
    data: {
      datasets: [
        {
          data: loads.map(([node, load]) => ({ x: node, y: 100 * load })),
          backgroundColor: theme.series(0),
          pointRadius: loads.length > 100 ? 1.5 : 4,
          clip: 5,
        },
      ],
    },
    options: {
      scales: {
        x: { ...axis("node", theme, { precision: 0 }), offset: true },
        y: { ...axis("% busy", theme), beginAtZero: true },
      },
      plugins: { tooltip: { callbacks: { label } } },
    },
  }));
}
