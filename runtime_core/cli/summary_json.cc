#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "runtime_core/cli/summary_format.h"

namespace manyways {
namespace {

using Json = nlohmann::ordered_json;

Json MemberOf(Address node) { return node.is_member() ? Json(node.member()) : Json(); }

Json MetricsOf(const Summary& summary) {
  Json metrics = Json::object();
  for (const auto& [name, total] : summary.counters) metrics[name] = total;
  for (const auto& [name, values] : summary.histograms) {
    metrics[name] = {
        {"count", values.count}, {"mean", values.mean}, {"p50", values.p50}, {"p99", values.p99}, {"max", values.max}};
  }
  for (const auto& [name, value] : summary.reported) metrics[name] = value;
  return metrics;
}

Json PropertiesOf(const Summary& summary) {
  Json properties = Json::object();
  for (const auto& [name, verdict] : summary.properties) {
    properties[name] = {{"kind", verdict.kind},
                        {"held", verdict.held},
                        {"failed", verdict.failed},
                        {"at_seconds", verdict.at ? Json(ToSeconds(*verdict.at)) : Json()}};
    if (!verdict.explanation.empty()) properties[name]["explanation"] = verdict.explanation;
    if (verdict.abstained) properties[name]["abstained"] = true;
  }
  return properties;
}

Json DivergenceOf(const Summary::Replay::Divergence& divergence) {
  return {{"event", divergence.event},
          {"at_seconds", ToSeconds(divergence.time)},
          {"node", MemberOf(divergence.node)},
          {"input", divergence.input},
          {"cause", divergence.cause}};
}

Json ReplayOf(const Summary::Replay& replay) {
  Json json = {{"diverged", replay.divergence.has_value()},
               {"truncated", !replay.gaps.empty()},
               {"gaps", replay.gaps},
               {"notices", replay.notices},
               {"processes", Json::array()}};
  for (const Summary::Replay::Process& process : replay.processes) {
    json["processes"].push_back({{"host", process.host}, {"events", process.events}, {"digest", process.digest}});
  }
  if (const auto& divergence = replay.divergence) {
    json["divergence"] = DivergenceOf(*divergence);
    json["divergence"]["expected"] = divergence->expected;
    json["divergence"]["happened"] = divergence->happened;
  }
  if (const auto& violation = replay.violation) {
    json["violation"] = {{"event", violation->event},         {"at_seconds", ToSeconds(violation->time)},
                         {"node", MemberOf(violation->node)}, {"input", violation->input},
                         {"property", violation->property},   {"follows_a_gap", violation->follows_a_gap}};
  }
  if (const auto& carried_on = replay.carried_on) {
    json["carried_on"] = {{"event", carried_on->event},
                          {"at_seconds", ToSeconds(carried_on->time)},
                          {"reason", carried_on->reason},
                          {"messages_in_flight", carried_on->messages_in_flight}};
  }
  return json;
}

Json FailedSeedOf(const Summary::Sweep::FailedSeed& failure) {
  return {{"seed", failure.seed},
          {"kind", failure.kind},
          {"property", failure.kind == "property" ? Json(failure.property) : Json()},
          {"at_seconds", ToSeconds(failure.at)},
          {"explanation", failure.explanation},
          {"digest", failure.digest ? Json(*failure.digest) : Json()},
          {"command", failure.command}};
}

Json UnreachedOf(const Summary& summary) {
  Json names = Json::array();
  for (const auto& [name, verdict] : summary.properties) {
    if (verdict.kind == "sometimes" && !verdict.held) names.push_back(name);
  }
  return names;
}

Json SweepOf(const Summary& summary, const Summary::Sweep& sweep) {
  Json json = {{"seeds", sweep.seeds},    {"processes", sweep.processes},
               {"held", sweep.held},      {"unreached", UnreachedOf(summary)},
               {"causes", Json::array()}, {"failures", Json::array()}};
  for (const Summary::Sweep::Cause& cause : sweep.causes) {
    json["causes"].push_back({{"count", cause.count}, {"shortest", FailedSeedOf(cause.shortest)}});
  }
  for (const Summary::Sweep::FailedSeed& failure : sweep.failures) json["failures"].push_back(FailedSeedOf(failure));
  return json;
}

Json ExplorationOf(const Summary& summary, const Summary::Exploration& exploration) {
  Json json = {{"runs", exploration.runs}, {"processes", exploration.processes}, {"behaviours", exploration.behaviours},
               {"kept", exploration.kept}, {"unreached", UnreachedOf(summary)},  {"failures", Json::array()}};
  for (const Summary::Exploration::Cause& cause : exploration.failures) {
    json["failures"].push_back({{"kind", cause.kind},
                                {"property", cause.kind == "property" ? Json(cause.property) : Json()},
                                {"scenario", cause.scenario},
                                {"found_after_seconds", cause.found_after_seconds},
                                {"count", cause.count},
                                {"at_seconds", ToSeconds(cause.at)},
                                {"explanation", cause.explanation},
                                {"command", cause.command}});
  }
  return json;
}

}  // namespace

std::string SummaryAsJson(const Summary& summary) {
  Json json = {{"runtime", summary.runtime},
               {"protocol", summary.protocol},
               {"seed", summary.seed},
               {"nodes", summary.nodes},
               {"simulated_seconds", ToSeconds(summary.simulated)},
               {"events", summary.events},
               {"messages", summary.messages},
               {"digest", summary.digest},
               {"digest_hex", fmt::format("{:016x}", summary.digest)},
               {"run_seconds", summary.run_seconds},
               {"peak_rss_bytes", summary.peak_rss_bytes},
               {"interrupted", summary.interrupted},
               {"dropped", summary.dropped},
               {"faults", summary.faults},
               {"metrics", MetricsOf(summary)},
               {"properties", PropertiesOf(summary)}};
  if (const auto& load = summary.cpu_load) {
    json["cpu"] = {{"mean_load", load->mean}, {"max_load", load->max}, {"busiest_node", load->busiest_member}};
  }
  if (const auto& failure = summary.failure) {
    json["failure"] = {
        {"at_seconds", ToSeconds(failure->time)}, {"node", MemberOf(failure->node)}, {"cause", failure->cause}};
  }
  if (const auto& section = summary.runtime_section) json[section->key] = Json::parse(section->json);
  if (const auto& recording = summary.recording) {
    json["recording"] = {{"bytes", recording->bytes},
                         {"stopped", recording->stopped.empty() ? Json() : Json(recording->stopped)}};
  }
  if (summary.replay) json["replay"] = ReplayOf(*summary.replay);
  if (summary.sweep) json["sweep"] = SweepOf(summary, *summary.sweep);
  if (summary.exploration) json["explore"] = ExplorationOf(summary, *summary.exploration);
  if (const auto& shrinking = summary.shrinking) {
    json["shrink"] = {{"file", shrinking->file},
                      {"runs", shrinking->runs},
                      {"faults_before", shrinking->faults_before},
                      {"faults", shrinking->faults},
                      {"duration_seconds", ToSeconds(shrinking->duration)},
                      {"complete", shrinking->is_complete}};
  }
  if (const auto& determinism = summary.determinism) {
    json["determinism"] = {{"same", !determinism->difference}};
    if (determinism->difference) json["determinism"]["difference"] = DivergenceOf(*determinism->difference);
  }
  if (!summary.percentiles.empty()) json["percentiles"] = summary.percentiles;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace manyways
