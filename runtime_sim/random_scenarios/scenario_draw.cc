#include "runtime_sim/random_scenarios/scenario_draw.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <vector>

#include "base/errors.h"
#include "base/text/quantities.h"
#include "formats/proto_text/field_schema.h"
#include "runtime_sim/faults/fault_plan.h"
#include "runtime_sim/network/network.h"
#include "runtime_sim/node/cpu_costs.h"
#include "runtime_sim/random_scenarios/jumble.h"

namespace manyways {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using Choices = std::vector<std::string>;

// For what the type does not tell: the meaning of a string, and sizes that matter or that keep a run short. A key is a
// field's name, with or without that of its message.
const Choices* ChoicesFor(const FieldDescriptor& field) {
  const auto file = [](const char* name) { return fmt::format("'runtime_sim/random_scenarios/files/{}'", name); };
  static const Choices kRates = {"'20kbit'", "'300kbit'", "'5Mbit'"};
  static const Choices kSessions = {"200ms", "1s"};
  static const std::map<std::string, Choices> kChoices = {
      {"Scenario.nodes", {"2", "3", "6", "9", "14"}},
      {"Scenario.duration", {"400ms", "1s", "1500ms"}},
      {"Scenario.params", {"{ value: 1 }"}},
      {"max_message_bytes", {"200", "5000"}},
      {"queue_bytes", {"1", "1500", "8000"}},
      {"header_bytes", {"0", "28", "500"}},
      {"Network.loss", {"0.01", "0.2", "1"}},
      {"role", {"'front'", "'back'"}},
      {"Role.name", {"'front'", "'back'"}},
      {"Point.name", {"'detour'"}},
      {"DamageDisk.file", {"'log'", "'state'"}},
      {"reaches", {"'detour'"}},
      {"sends", {"'BytesValue'"}},
      {"receives", {"'BytesValue'"}},
      {"publishes", {"'Moved'"}},
      {"CpuCost.type", {"'BytesValue'"}},
      {"per_message", {"300us", "1ms", "10ms"}},
      {"Messages.type", {"'BytesValue'"}},
      {"LastToPublish.fact", {"'Moved'"}},
      {"LastToPublish.field", {"''"}},
      {"LastToPublish.equals", {"''"}},
      {"upload", kRates},
      {"download", kRates},
      {"link_rate", kRates},
      {"Network.file", {file("graph.gml"), file("matrix.csv"), file("links.csv")}},
      {"Network.unit", {"'us'", "'ms'"}},
      {"Network.format", {"'matrix'", "'gml'"}},
      {"Network.columns", {"'from,to,delay'"}},
      {"members", {"'0'", "'0-1'", "'1,2'"}},
      {"sites", {"'west'", "'east'"}},
      {"Model.name", {"'satellites'"}},
      {"Model.options", {"'share: 0.5 hop: 10ms'"}},
      {"RandomFaults.every", {"20ms", "200ms"}},
      {"replace_every", {"50ms", "300ms"}},
      {"Churn.Exponential.mean", kSessions},
      {"scale", kSessions},
      {"Pareto.min", kSessions},
      {"Trace.file", {file("sessions.csv"), file("events.csv")}},
      {"Trace.unit", {"'s'", "'ms'"}},
      {"Columns.node", {"'node'"}},
      {"Columns.time", {"'time'"}},
      {"Columns.event", {"'event'"}},
      {"Columns.start", {"'start'"}},
      {"Columns.end", {"'end'"}},
  };
  const auto names_it = [&](const auto& entry) {
    return std::string_view(field.full_name()).ends_with('.' + entry.first);
  };
  const auto found = std::ranges::find_if(kChoices, names_it);
  return found != kChoices.end() ? &found->second : nullptr;
}

bool IsValid(const ScenarioSource& source) {
  try {
    const Scenario scenario(jumble::Define(), source);
    PlanFaults(scenario);
    const CpuCosts costs(scenario);
    return Network(scenario).least_delay() > 0s;
  } catch (const InputError&) {
    return false;
  }
}

// Builds a scenario by one assignment after another, and keeps those after which it is still valid. So it need not know
// which fields go together.
class Drawer {
 public:
  explicit Drawer(uint64_t seed) : random_(Hash(seed, 1)), share_(0.25 + 0.5 * random_.Fraction()) {
    drawn_.source.text =
        fmt::format("nodes: 5 duration: 1s seed: {} network {{ transit_stub {{ stub_routers: 2 }} }}", seed);
    if (random_.Chance(0.5)) drawn_.source.text = fmt::format("nodes: 5 duration: 1s seed: {}", seed);
  }

  DrawnScenario Draw() && {
    Assign(*config::Scenario::descriptor(), "");
    return std::move(drawn_);
  }

 private:
  void Assign(const Descriptor& message, const std::string& prefix) {
    for (int i = 0; i < message.field_count(); ++i) {
      const FieldDescriptor& field = *message.field(i);
      const std::string path = prefix + std::string(field.name());
      const bool goes_by_parts = prefix.empty() && HoldsFields(field) && !field.is_repeated();
      if (!random_.Chance(ShareOf(field) + (goes_by_parts ? 0.3 : 0))) continue;
      if (goes_by_parts) {
        const size_t before = drawn_.source.settings.size();
        Assign(*field.message_type(), path + '.');
        if (drawn_.source.settings.size() > before) drawn_.names.emplace(field.full_name());
      } else if (!field.is_repeated()) {
        TryToAssign(field, path);
      } else {
        const uint64_t count = 1 + random_.Below(5);
        for (uint64_t index = 0; index < count && TryToAssign(field, fmt::format("{}[{}]", path, index));) ++index;
      }
    }
  }

  bool TryToAssign(const FieldDescriptor& field, const std::string& path) {
    for (int tries = 0; tries < (HoldsFields(field) ? 30 : 2); ++tries) {
      std::set<std::string> names;
      drawn_.source.settings.push_back({.flag = "--set", .path = "", .value = path + '=' + ValueOf(field, names)});
      if (IsValid(drawn_.source)) {
        drawn_.names.merge(names);
        return true;
      }
      drawn_.source.settings.pop_back();
    }
    return false;
  }

  // Of several alternatives, about one is drawn.
  double ShareOf(const FieldDescriptor& field) const {
    const int alternatives = field.containing_oneof() != nullptr ? field.containing_oneof()->field_count() : 1;
    return alternatives > 1 ? 1.0 / alternatives : share_;
  }

  std::string ValueOf(const FieldDescriptor& field, std::set<std::string>& names) {
    names.emplace(field.full_name());
    if (const Choices* const choices = ChoicesFor(field)) return random_.Pick(*choices);
    if (IsDuration(field)) return FormatDuration(DurationOf(field));
    if (HoldsFields(field)) return MessageOf(*field.message_type(), names);
    if (const auto* const values = field.enum_type()) {
      const auto& value = *values->value(static_cast<int>(random_.Below(values->value_count())));
      names.emplace(value.full_name());
      return std::string(value.name());
    }
    if (field.cpp_type() == FieldDescriptor::CPPTYPE_STRING) {
      throw std::logic_error("ChoicesFor() must say what may be in " + std::string(field.full_name()));
    }
    if (field.cpp_type() == FieldDescriptor::CPPTYPE_BOOL) return random_.Chance(0.7) ? "true" : "false";
    const FieldRules& rules = RulesOf(field);
    const double least = rules.has_min() ? std::stod(rules.min()) : 0;
    const double most = std::min(rules.has_max() ? std::stod(rules.max()) : INFINITY, least + 4);
    const double number = least + (most - least) * random_.Fraction();
    const bool is_whole = field.cpp_type() != FieldDescriptor::CPPTYPE_DOUBLE;
    return is_whole ? fmt::format("{:.0f}", number) : fmt::format("{:.3f}", number);
  }

  // Round ones make events tie.
  Duration DurationOf(const FieldDescriptor& field) {
    const std::array<Duration, 5> durations = {0ms, 10ms * random_.Between(1, 4), 20ms * random_.Between(1, 40),
                                               random_.Between(200us, 20ms), random_.Between(20ms, 800ms)};
    const bool is_negative = RulesOf(field).min().starts_with('-') && random_.Chance(0.5);
    return random_.Pick(durations) * (is_negative ? -1 : 1);
  }

  std::string MessageOf(const Descriptor& message, std::set<std::string>& names) {
    // Few sets of a wide message's fields are valid. A sparse set often is, and then its parts can be full.
    const double thinning = message.field_count() > 12 && random_.Chance(0.5) ? 0.25 : 1;
    std::string text = "{";
    for (int i = 0; i < message.field_count(); ++i) {
      const FieldDescriptor& field = *message.field(i);
      if (!random_.Chance(ShareOf(field) * (field.containing_oneof() != nullptr ? 1 : thinning))) continue;
      for (uint64_t count = field.is_repeated() ? 1 + random_.Below(3) : 1; count > 0; --count) {
        text += fmt::format(" {}: {}", field.name(), ValueOf(field, names));
      }
    }
    return text + " }";
  }

  RandomStream random_;
  double share_;  // Of the fields that it tries to set.
  DrawnScenario drawn_;
};

void AddNames(const Descriptor& message, std::set<std::string>& names) {
  for (int i = 0; i < message.field_count(); ++i) {
    const FieldDescriptor& field = *message.field(i);
    if (!names.emplace(field.full_name()).second) continue;
    if (HoldsFields(field)) AddNames(*field.message_type(), names);
    for (int value = 0; field.enum_type() != nullptr && value < field.enum_type()->value_count(); ++value) {
      names.emplace(field.enum_type()->value(value)->full_name());
    }
  }
}

}  // namespace

std::string DrawnScenario::Text() const {
  std::string text = source.text;
  for (const ScenarioSource::Setting& setting : source.settings) text += '\n' + setting.value;
  return text;
}

DrawnScenario DrawScenario(uint64_t seed) { return Drawer(seed).Draw(); }

std::set<std::string> NamesInSchema() {
  std::set<std::string> names;
  AddNames(*config::Scenario::descriptor(), names);
  return names;
}

}  // namespace manyways
