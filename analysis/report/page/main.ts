// The entry point of the page that --report writes.

import { element, folded, pageData, section } from "../../pages/dom";
import { clusterSection } from "./cluster";
import { timeSeriesSection } from "./time_series";
import { Report } from "./data";
import { loadSection } from "./load";
import { metricsSection } from "./metrics";
import { networkSection } from "./network";
import { sweepSection } from "./sweep";
import { Timeline } from "./timeline";
import { trafficSection } from "./traffic";
import { heading, verdict } from "./verdict";

const report = pageData<Report>();
const timeline = new Timeline(report);
const hasRun = report.summary.events > 0;

const sections = [
  sweepSection(report),
  hasRun && timeSeriesSection(report, timeline),
  hasRun && metricsSection(report),
  hasRun && loadSection(report.load),
  hasRun && trafficSection(report),
  hasRun && clusterSection(report, timeline),
  networkSection(report.network),
  section(
    "details",
    "Details",
    folded("The scenario", element("pre", {}, report.scenario)),
    folded("The summary", element("pre", {}, report.text)),
  ),
].filter((one): one is HTMLElement => Boolean(one));

const links = sections.map((one) => element("a", { href: `#${one.id}` }, one.firstChild!.textContent));
document.title = `${report.summary.protocol}: report`;
document.body.append(
  element("main", {}, heading(report), ...verdict(report), element("nav", {}, ...links), ...sections),
);
