// page/data.ts declares the types of the JSON that this file writes.

#include "analysis/report/report_page.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "analysis/pages/page.h"
#include "base/text/printable.h"
#include "runtime_core/cli/summary_format.h"

namespace manyways {

namespace embedded {
std::string_view Coastlines();
std::string_view ReportScript();
}  // namespace embedded

namespace {

using Json = nlohmann::ordered_json;

constexpr size_t kMaxBytesOfName = 80;
constexpr size_t kMaxBytesOfExplanation = 2000;
constexpr size_t kMaxBytesOfText = 50'000;
constexpr size_t kMaxSeedsOfAGroup = 20;
constexpr size_t kQuantiles = 200;

std::string Cut(std::string_view text, size_t most) {
  return std::string(text.substr(0, most)) + (text.size() > most ? "..." : "");
}

// Returns the summary without the parts that grow with the size of a sweep or a cluster.
Json BriefSummary(Summary summary) {
  if (summary.sweep) {
    summary.sweep->failures.clear();
    summary.sweep->causes.clear();
  }
  for (auto& [name, verdict] : summary.properties)
    verdict.explanation = Printable(Cut(verdict.explanation, kMaxBytesOfExplanation));
  Json json = Json::parse(SummaryAsJson(summary));
  json["seed"] = std::to_string(summary.seed);  // As a number, JavaScript would round a 64-bit seed.
  if (json.contains("sync")) json["sync"].erase("by_rank");
  json.erase("replay");
  json.erase("percentiles");
  return json;
}

Json SeriesOf(const Series& series) {
  Json json = {{"ends", Json::array()}, {"columns", Json::array()}, {"csv", AsCsv(series)}};
  for (const Time end : series.ends) json["ends"].push_back(ToSeconds(end));
  for (const auto& [group, name, statistic, values] : series.columns) {
    Json column = {{"group", group}, {"name", name}, {"statistic", statistic}, {"values", Json::array()}};
    for (const std::optional<double> value : values) column["values"].push_back(value ? Json(*value) : Json());
    json["columns"].push_back(std::move(column));
  }
  return json;
}

Json FaultIntervalsOf(const stats::TimeSeries& time_series) {
  Json json = Json::array();
  for (const stats::FaultInterval& interval : time_series.fault_intervals()) {
    json.push_back({{"kind", interval.kind()},
                    {"description", Printable(Cut(interval.description(), 2 * kMaxBytesOfName))},
                    {"begin", ToSeconds(Duration(interval.begin()))},
                    {"end", ToSeconds(Duration(interval.end()))},
                    {"victims", interval.victims()},
                    {"first_victims", interval.first_victims()}});
  }
  return json;
}

Json DistributionsOf(const stats::RunTotals& totals) {
  std::map<std::string, Json> by_name;
  for (const auto& [name, histogram] : totals.histograms()) {
    Json& json = by_name[name] = {{"durations", histogram.durations()}, {"buckets", Json::array()}};
    for (const auto& [value, count] : std::map(histogram.buckets().begin(), histogram.buckets().end())) {
      const auto within = static_cast<double>(std::clamp(value, histogram.min(), histogram.max()));
      json["buckets"].push_back({histogram.durations() ? within / 1e9 : within, count});
    }
  }
  return by_name;
}

// Returns, for evenly spaced shares from 0 to 1, the least value that at least this share of `values` do not exceed.
std::vector<double> Quantiles(std::vector<double> values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  std::vector<double> quantiles = {values.front()};
  for (size_t i = 1; i <= kQuantiles; ++i) quantiles.push_back(values[(i * values.size() - 1) / kQuantiles]);
  return quantiles;
}

Json LoadOf(const stats::RunTotals& totals, Duration whole) {
  constexpr size_t kMostNodes = 10'000;
  std::vector<std::pair<uint32_t, double>> loads;
  for (const auto& [member, time] : totals.cpu_time()) {
    loads.emplace_back(member, ToSeconds(Duration(time)) / ToSeconds(std::max({whole, Duration(time), 1ns})));
  }
  std::ranges::sort(loads, {}, [](const auto& load) { return std::pair(-load.second, load.first); });
  std::vector<double> shares(loads.size());
  std::ranges::transform(loads, shares.begin(), [](const auto& load) { return load.second; });
  Json json = {{"nodes", loads.size()}, {"quantiles", Quantiles(std::move(shares))}};
  loads.resize(std::min(loads.size(), kMostNodes));
  std::ranges::sort(loads);
  json["busiest"] = loads;
  return json;
}

Json NetworkOf(const NetworkOverview& network) {
  constexpr std::array kSpaces = {"none", "earth", "plane"};
  Json json = {{"notes", Json::array()},
               {"space", kSpaces[static_cast<size_t>(network.space)]},
               {"site_count", network.site_count},
               {"sites", Json::array()},
               {"links", network.links},
               {"matrix", Json::array()},
               {"coastlines", network.space == NetworkOverview::Space::kEarth ? embedded::Coastlines() : ""}};
  for (const std::string& note : std::span(network.notes).first(std::min<size_t>(network.notes.size(), 10)))
    json["notes"].push_back(Printable(Cut(note, kMaxBytesOfExplanation)));
  for (const auto& [name, members, position] : network.sites) {
    json["sites"].push_back({{"name", Printable(Cut(name, kMaxBytesOfName))},
                             {"members", members},
                             {"position", position ? Json(*position) : Json()}});
  }
  for (const auto& delays : network.matrix) {
    Json& row = json["matrix"].emplace_back(Json::array());
    for (const std::optional<Duration> delay : delays) row.push_back(delay ? Json(ToSeconds(*delay)) : Json());
  }
  std::vector<double> seconds(network.delays.size());
  std::ranges::transform(network.delays, seconds.begin(), [](Duration delay) { return ToSeconds(delay); });
  json["delays"] = Quantiles(std::move(seconds));
  return json;
}

Json FailureGroupsOf(const Summary::Sweep& sweep) {
  Json json = Json::array();
  for (const auto& [count, shortest, seeds] : sweep.causes) {
    Json group = {{"kind", shortest.kind}, {"property", Printable(shortest.property)}, {"count", count}};
    for (const uint64_t seed : std::span(seeds).first(std::min<size_t>(seeds.size(), kMaxSeedsOfAGroup))) {
      const auto& failure = *std::ranges::lower_bound(sweep.failures, seed, {}, &Summary::Sweep::FailedSeed::seed);
      group["first"].push_back({{"seed", std::to_string(seed)},
                                {"at_seconds", ToSeconds(failure.at)},
                                {"explanation", Printable(Cut(failure.explanation, kMaxBytesOfExplanation))},
                                {"command", failure.command}});
    }
    json.push_back(std::move(group));
  }
  return json;
}

}  // namespace

std::string RenderReport(const ReportContents& contents) {
  const Summary& summary = contents.summary;
  const stats::RunTotals& details = summary.details ? *summary.details : stats::RunTotals::default_instance();
  const Json json = {{"summary", BriefSummary(summary)},
                     {"has_finding", summary.HasFinding()},
                     {"findings", Cut(FindingsAsText(summary), kMaxBytesOfText)},
                     {"text", Cut(SummaryAsText(summary), kMaxBytesOfText)},
                     {"command", contents.command},
                     {"scenario", Cut(contents.scenario, kMaxBytesOfText)},
                     {"series", SeriesOf(contents.series)},
                     {"fault_intervals", FaultIntervalsOf(details.time_series())},
                     {"distributions", DistributionsOf(details)},
                     {"load", LoadOf(details, summary.simulated)},
                     {"network", NetworkOf(contents.network)},
                     {"ranks", Json::parse(contents.rank_groups)},
                     {"failures", summary.sweep ? FailureGroupsOf(*summary.sweep) : Json::array()}};
  return RenderPage({.script = embedded::ReportScript(),
                     .has_charts = true,
                     .json = json.dump(-1, ' ', false, Json::error_handler_t::replace)});
}

}  // namespace manyways
