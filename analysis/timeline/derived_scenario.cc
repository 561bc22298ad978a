#include "analysis/timeline/derived_scenario.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <vector>

#include "formats/proto_text/proto_text.h"
#include "runtime_core/scenario/duration_proto.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

using Numbers = google::protobuf::RepeatedField<uint32_t>;

// Appends the numbers of the `scale` copies of `member`. A role's whole list of members is repeated `scale` times,
// which matches the round-robin order in which `network.nodes` assigns members to sites.
void AddCopies(const trace::Header& header, uint32_t member, uint32_t scale, Numbers& numbers) {
  uint32_t first = 0;
  for (const trace::Header::Role& role : header.roles()) {
    for (uint32_t copy = 0; copy < scale && member - first < role.members(); ++copy) {
      numbers.Add(first * scale + copy * role.members() + member - first);
    }
    first += role.members();
  }
}

// Under load, only the quickest inputs have not waited for their process, and the CPU costs will bring that wait back.
Duration TypicalOf(const Sample& sample, const Survey& survey) {
  return sample.Quantile(survey.was_loaded() ? 0.1 : 0.5);
}

// Estimates the jitter as twice the median interquartile range of the delays, because half of a uniform distribution's
// range is between its quartiles.
Duration JitterOf(const Survey& survey) {
  if (survey.was_loaded()) return 0s;
  Sample ranges(survey.delays.size());
  for (const auto& [way, sample] : survey.delays) ranges.Add(2 * (sample.Quantile(0.75) - sample.Quantile(0.25)));
  return std::min<Duration>(ranges.Quantile(0.5), 1h);
}

// Returns the base delay from one site to another, chosen so that with jitter added its median is the measured one. A
// pair of sites without measurements uses those of the reverse direction, or else the median `usual`.
Duration LeastDelay(const Survey& survey, Survey::Way way, Duration usual, Duration jitter) {
  const auto along = [&](Survey::Way one) {
    const auto found = survey.delays.find(one);
    return found != survey.delays.end() ? std::optional(TypicalOf(found->second, survey)) : std::nullopt;
  };
  const std::optional<Duration> back = along({way.second, way.first});
  Duration median = along(way).value_or(back.value_or(usual));
  // Towards a saturated process, even the quickest datagrams have waited.
  if (survey.was_loaded()) median = std::min(median, back.value_or(median));
  return std::max<Duration>({median - jitter / 2, median / 10, 1us});
}

void AddNetwork(const trace::Header& header, const Survey& survey, const std::string& file, DerivedScenario& derived) {
  if (survey.delays.empty()) return;
  config::Network& network = *derived.config.mutable_network();
  const Duration jitter = JitterOf(survey);
  const Duration usual = TypicalOf(survey.all_delays, survey);
  *network.mutable_jitter() = ToProto(jitter);
  if (survey.sites == 1) {
    *network.mutable_constant() = ToProto(LeastDelay(survey, {0, 0}, usual, jitter));
    return;
  }

  network.set_file(file);
  network.set_unit("ms");
  *network.mutable_access_delay() = ToProto(0s);
  for (uint32_t site = 0; site < survey.sites; ++site) derived.matrix += fmt::format(",site{}", site);
  for (uint32_t from = 0; from < survey.sites; ++from) {
    derived.matrix += fmt::format("\nsite{}", from);
    for (uint32_t to = 0; to < survey.sites; ++to) {
      derived.matrix += fmt::format(",{:.6f}", 1e3 * ToSeconds(LeastDelay(survey, {from, to}, usual, jitter)));
    }
  }
  derived.matrix += '\n';

  uint32_t member = 0;
  for (const trace::Header::Role& role : header.roles()) {
    if (role.members() == 0) continue;
    config::Network::Nodes& nodes = *network.add_nodes();
    nodes.set_role(role.name());
    for (uint32_t i = 0; i < role.members(); ++i) nodes.add_sites(fmt::format("site{}", survey.site_of[member++]));
  }
}

bool JoinsLate(const config::Scenario& scenario, uint32_t member) {
  return std::ranges::any_of(
      scenario.schedule(), [member](const config::Step& step) { return std::ranges::count(step.join(), member) != 0; });
}

// Adds the recorded starts and crashes to the schedule. A member whose first start is not in the trace runs from the
// beginning, unless it is a spare that never started.
void AddLives(const trace::Header& header, const Survey& survey, uint32_t scale, config::Scenario& scenario) {
  // The 250 ms allow for processes that do not start at exactly the same time.
  const Duration founded_by = ToDuration(header.scenario().joins().over()) + 250ms;
  if (header.scenario().has_joins()) *scenario.mutable_joins() = header.scenario().joins();
  std::vector<bool> has_lived(survey.site_of.size());
  std::vector<Duration> changed_at(survey.site_of.size());
  std::map<Duration, config::Step> steps;
  for (const Survey::Life& life : survey.lives) {
    // A step applies its changes in a fixed order, so each change of one member must go into a separate step.
    const Duration at = changed_at[life.member] = std::max(life.time - survey.begin, changed_at[life.member] + 1ns);
    const bool joins = life.is_start && !has_lived[life.member];
    has_lived[life.member] = true;
    if (joins && at <= founded_by && life.member < header.scenario().nodes() &&
        !JoinsLate(header.scenario(), life.member))
      continue;
    config::Step& step = steps[at];
    AddCopies(header, life.member, scale,
              *(joins           ? step.mutable_join()
                : life.is_start ? step.mutable_restart()
                                : step.mutable_crash()));
  }
  for (uint32_t member = header.scenario().nodes(); member < has_lived.size(); ++member) {
    if (!has_lived[member])
      AddCopies(header, member, scale, *steps[ToDuration(scenario.duration()) + 1s].mutable_join());
  }
  for (auto& [at, step] : steps) {
    *step.mutable_at() = ToProto(at);
    *scenario.add_schedule() = std::move(step);
  }
}

}  // namespace

config::Scenario BaseScenarioOf(const trace::Header& header, const Survey& survey, uint32_t scale) {
  const config::Scenario& recorded = header.scenario();
  config::Scenario scenario;
  // Constructing the reader sets the declared defaults, so that printing the scenario shows only what differs from
  // them.
  const ProtoTextReader sets_defaults(scenario);
  scenario.set_nodes(CountMembers(header) * scale);
  scenario.set_seed(recorded.seed());
  for (const trace::Header::Role& role : header.roles()) {
    config::Role& added = *scenario.add_roles();
    added.set_name(role.name());
    // The last role has no count and gets the remaining members, so that --nodes works.
    if (&role != &*header.roles().rbegin()) added.set_count(role.members() * scale);
  }
  scenario.set_params(recorded.params());
  *scenario.mutable_connections() = recorded.connections();
  scenario.mutable_network()->set_codec(header.codec());
  scenario.mutable_network()->set_loss(survey.loss);
  if (!survey.sync_times.values().empty()) {
    *scenario.mutable_disk()->mutable_sync_time() =
        ToProto(std::clamp<Duration>(survey.sync_times.Quantile(0.5), 1us, 1h));
  }
  return scenario;
}

void AddOutages(const trace::Header& header, const Survey& survey, Time zero, uint32_t scale,
                config::Scenario& scenario) {
  std::vector<Numbers> members_at(survey.sites);
  for (uint32_t member = 0; member < survey.site_of.size(); ++member) {
    AddCopies(header, member, scale, members_at[survey.site_of[member]]);
  }
  for (const Survey::Outage& outage : survey.outages) {
    if (outage.end <= zero) continue;
    const Time begin = std::max(outage.begin, zero);
    config::Fault& fault = *scenario.add_faults();
    fault.mutable_partition();
    fault.set_direction(config::Fault::OUTGOING);
    *fault.mutable_at() = ToProto(begin - zero);
    if (outage.end != Time::max()) *fault.mutable_lasts() = ToProto(outage.end - begin);
    *fault.mutable_nodes() = members_at[outage.way.first];
    *fault.mutable_peers() = members_at[outage.way.second];
  }
}

DerivedScenario DeriveScenario(const trace::Header& header, const Survey& survey, uint32_t scale,
                               const std::string& matrix_file) {
  DerivedScenario derived{BaseScenarioOf(header, survey, scale), ""};
  *derived.config.mutable_duration() = ToProto(survey.end - survey.begin);
  AddNetwork(header, survey, matrix_file, derived);
  *derived.config.mutable_cpu_costs() = header.scenario().cpu_costs();
  if (header.runtime() == "net")
    derived.config.mutable_cpu_costs()->Assign(survey.cpu_costs.begin(), survey.cpu_costs.end());
  if (survey.was_loaded() && !survey.sync_times.values().empty()) {
    *derived.config.mutable_disk()->mutable_sync_time() =
        ToProto(std::clamp<Duration>(TypicalOf(survey.sync_times, survey), 1us, 1h));
  }
  AddLives(header, survey, scale, derived.config);
  AddOutages(header, survey, survey.begin, scale, derived.config);
  return derived;
}

}  // namespace manyways
