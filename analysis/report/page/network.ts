// The report's section on the network: where its sites are, and how long datagrams take.

import { cumulative } from "../../pages/cumulative";
import { Content, folded, note, section, table } from "../../pages/dom";
import { figures } from "../../pages/figure";
import { counted, duration, number } from "../../pages/format";
import { Network } from "./data";
import { heatMap } from "./heat_map";
import { siteMap } from "./site_map";

export function networkSection(network: Network): Content {
  const { notes, sites, site_count, matrix, delays } = network;
  const names = sites.slice(0, matrix.length).map((site) => site.name);
  const between = matrix.length < site_count ? `${matrix.length} of the ${number(site_count)} sites` : "sites";
  const fullest = sites.length < site_count ? `The ${number(sites.length)} fullest of ` : "";
  return section(
    "network",
    "Network",
    ...notes.map((text) => note(text)),
    figures(
      network.space === "none" ? null : siteMap(network),
      delays.length > 0
        ? cumulative(
            "One-way delay",
            [{ label: "", points: delays.map((delay, i) => [delay, i / (delays.length - 1)]) }],
            null,
          )
        : null,
      matrix.length > 1 ? heatMap("between-sites", `One-way delay between ${between}`, names, matrix, duration) : null,
    ),
    sites.length > 0 &&
      folded(
        fullest + counted(site_count, "site"),
        table(
          "sites",
          ["site", "members"],
          sites.map((site) => [site.name, number(site.members)]),
        ),
      ),
  );
}
