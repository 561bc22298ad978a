#include "runtime_core/scenario/scenario.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <set>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "base/text/suggestion.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_core/churn/churn_script.h"
#include "runtime_core/scenario/broken_members.h"
#include "runtime_core/scenario/churn_setup.h"
#include "runtime_core/scenario/protocol_check.h"

namespace manyways {

Scenario::Scenario(std::string file, const Protocol& protocol)
    : protocol_(internal::SpecOf(protocol)), file_(std::move(file)) {
  CheckProtocol(protocol_);
  if (protocol_.params.prototype != nullptr) params_.reset(protocol_.params.prototype().New());
}

Scenario::Scenario(const Protocol& protocol, const ScenarioSource& source) : Scenario(source.file, protocol) {
  has_previous_build_ = source.has_previous_build;
  reader_ = std::make_unique<ProtoTextReader>(config_);
  reader_->Graft("params", params_.get());
  if (!source.default_duration.empty()) reader_->Set("duration", source.default_duration, source.file);
  reader_->Read(source.text, source.file);
  if (config_.network().has_file() && !config_.network().file().empty()) {
    const auto folder = std::filesystem::path(source.file).parent_path();
    config_.mutable_network()->set_file(folder / config_.network().file());
  }
  if (const std::string& file = config_.churn().trace().file(); !file.empty()) {
    config_.mutable_churn()->mutable_trace()->set_file(std::filesystem::path(source.file).parent_path() / file);
  }
  const Duration calm = ToDuration(config_.duration()) - ToDuration(config_.heal_at());
  const std::string place_of_healing = reader_->PlaceOf("heal_at");
  for (const auto& [flag, path, value] : source.settings) {
    if (path.empty()) {
      reader_->Override(value, flag);
    } else {
      reader_->Set(path, value, flag);
    }
  }
  reader_->CheckRequired();
  if (source.is_built_in && reader_->PlaceOf("heal_at") == place_of_healing) MoveHealingIntoRun(calm);
  if (params_ != nullptr) {
    config_.set_params(std::string(internal::EncodedProtobuf(*params_, 0, internal::Hazard::kNone).payload().view()));
  }
  Resolve();
  RequireTimeAfterHealing();
  if (config_.churn().has_trace()) ReadChurnFile();
}

Scenario::Scenario(const Protocol& protocol, const config::Scenario& stored, std::string file)
    : Scenario(std::move(file), protocol) {
  config_ = stored;
  if (params_ != nullptr && !params_->ParseFromString(config_.params())) {
    Refuse("params", "not a " + std::string(params_->GetTypeName()));
  }
  Resolve();
}

Scenario::~Scenario() = default;

uint16_t Scenario::RoleOf(uint32_t member) const {
  const auto holds_member = [&](const Group& group) { return group.members.contains(Address::Member(member)); };
  return std::ranges::find_if(groups_, holds_member)->role;
}

std::optional<Time> Scenario::healed_at() const {
  if (config_.has_heal_at()) return Time(ToDuration(config_.heal_at()));
  if (config_.has_random_faults()) return Time(ToDuration(config_.duration()) / 4 * 3);
  return std::nullopt;
}

MemberRange Scenario::RequireMembersOf(const std::string& role, std::string_view path) const {
  std::vector<std::string> names;
  for (const Group& group : groups_) {
    if (group.members.empty()) continue;
    if (names.emplace_back(protocol_.roles[group.role].name) == role) return group.members;
  }
  Refuse(path, fmt::format("no node has the role {}{}", Quoted(role), DidYouMean(role, names)));
}

bool Scenario::IsGiven(std::string_view path) const { return reader_ != nullptr && reader_->IsGiven(path); }

void Scenario::Refuse(std::string_view path, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}: {}", reader_ != nullptr ? reader_->PlaceOf(path) : file_, path, cause));
}

void Scenario::Resolve() {
  CountShares();
  AssignRoles();
  CheckChurn(*this);
  AddSpareMembers();
  CheckSchedule();
  CheckNetwork();
  if (healed_at() > end()) Refuse("heal_at", "is after the run's end");
  broken_members_ = ChooseBrokenMembers(*this);
  try {
    if (protocol_.check_params != nullptr) protocol_.check_params(*params_);
  } catch (const BadParam& error) {
    Refuse("params." + error.field(), Printable(error.what()));
  }
}

// `calm` is the time that the built-in scenario left between heal_at and its end.
void Scenario::MoveHealingIntoRun(Duration calm) {
  const Duration duration = ToDuration(config_.duration());
  if (!config_.has_heal_at() || ToDuration(config_.heal_at()) < duration) return;
  const std::string earlier = FormatDuration(std::max(duration - calm, duration / 4));
  reader_->Set("heal_at", earlier, reader_->PlaceOf("duration"));
  warnings_.push_back("the run ends before the built-in scenario's faults would heal, so heal_at is now " + earlier);
}

// Stored scenarios must skip this check, because traces of release 1 may contain a scenario that fails it.
void Scenario::RequireTimeAfterHealing() const {
  const auto is_liveness = [](const auto& observer) { return observer.kind == internal::ObserverKind::kEventually; };
  const auto liveness = std::ranges::find_if(protocol_.observers, is_liveness);
  if (healed_at() != end() || end() == Time() || liveness == protocol_.observers.end()) return;
  Refuse("heal_at", fmt::format("is the run's end, which leaves the property {} no time to hold; heal earlier, or run "
                                "for longer",
                                liveness->name));
}

// Replaces each role's share with a count, so that nothing else needs to know of shares. The running total is rounded,
// and not each share, so that shares which add up to 1 leave no node over.
void Scenario::CountShares() {
  constexpr double kSlack = 1e-6;
  double left = config_.nodes();
  bool has_role_for_the_rest = false;
  for (const config::Role& role : config_.roles()) {
    left = std::max(left - role.count(), 0.0);
    has_role_for_the_rest = has_role_for_the_rest || (!role.has_count() && !role.has_share());
  }
  double shares = 0;
  std::string path;
  for (int i = 0; i < config_.roles_size(); ++i) {
    config::Role& role = *config_.mutable_roles(i);
    if (!role.has_share()) continue;
    path = fmt::format("roles[{}].share", i);
    if (role.has_count()) Refuse(path, "give a count or a share, and not both");
    const double before = std::round(shares * left);
    shares += role.share();
    if (shares > 1 + kSlack) Refuse(path, fmt::format("the roles' shares add up to {:g}, which is over 1", shares));
    if (shares > 1 - kSlack) shares = 1;
    role.set_count(static_cast<uint32_t>(std::round(shares * left) - before));
    if (role.count() == 0 && role.share() > 0) {
      warnings_.push_back(fmt::format("with so few nodes, the role {} has none", Quoted(role.name())));
    }
    role.clear_share();
  }
  if (!path.empty() && shares < 1 && !has_role_for_the_rest) {
    Refuse(path, fmt::format("the roles' shares add up to {:g}; make that 1, or leave one role's out", shares));
  }
}

void Scenario::AssignRoles() {
  if (config_.roles().empty()) {
    groups_.push_back({.role = 0, .members = MemberRange(0, config_.nodes())});
    return;
  }
  uint64_t counted = 0;
  int uncounted = 0;
  for (int i = 0; i < config_.roles_size(); ++i) {
    counted += config_.roles(i).count();
    uncounted += config_.roles(i).has_count() ? 0 : 1;
    if (uncounted > 1) Refuse(fmt::format("roles[{}]", i), "only one role may leave out its count");
  }
  if (counted > config_.nodes() || (uncounted == 0 && counted < config_.nodes())) {
    Refuse("nodes", fmt::format("is {}, but the roles' counts add up to {}", config_.nodes(), counted));
  }

  std::vector<std::string> names;
  names.reserve(protocol_.roles.size());
  for (const internal::RoleSpec& role : protocol_.roles) names.push_back(role.name);
  uint32_t first = 0;
  for (const config::Role& role : config_.roles()) {
    const std::string path = fmt::format("roles[{}].name", groups_.size());
    const auto index = static_cast<uint16_t>(std::ranges::find(names, role.name()) - names.begin());
    if (index == names.size()) {
      Refuse(path, fmt::format("unknown role \"{}\" ({} has {}){}", Printable(role.name()), protocol_.name,
                               fmt::join(names, ", "), DidYouMean(role.name(), names)));
    }
    if (std::ranges::count(groups_, index, &Group::role) != 0) Refuse(path, role.name() + " is listed twice");
    const auto count = static_cast<uint32_t>(role.has_count() ? role.count() : config_.nodes() - counted);
    groups_.push_back({.role = index, .members = MemberRange(first, count)});
    first += count;
  }
}

void Scenario::AddSpareMembers() {
  MemberRange& last = groups_.back().members;
  const uint32_t spares = CountSpares(*this, last.size());
  last = MemberRange(last[0].member(), last.size() + spares);
  member_count_ = config_.nodes() + spares;
}

void Scenario::ReadChurnFile() {
  churn_script_ = std::make_unique<ChurnScript>(ReadChurnScript(*this, warnings_));
  config::Churn::Trace::Contents& contents = *config_.mutable_churn()->mutable_trace()->mutable_contents();
  contents.set_fingerprint(churn_script_->Fingerprint());
  contents.mutable_begin_down()->Assign(churn_script_->begin_down.begin(), churn_script_->begin_down.end());
}

void Scenario::CheckSchedule() const {
  std::set<uint32_t> joined;
  for (int i = 0; i < config_.schedule_size(); ++i) {
    const config::Step& step = config_.schedule(i);
    const std::string path = fmt::format("schedule[{}]", i);
    if (!step.has_at()) Refuse(path, "needs a time, as in at: \"5s\"");
    const auto check = [&](std::string_view action, const auto& members) {
      for (const uint32_t member : members) {
        if (member < config_.nodes()) continue;
        Refuse(fmt::format("{}.{}", path, action),
               fmt::format("there is no node {}; they are numbered 0 to {}", member, config_.nodes() - 1));
      }
    };
    check("crash", step.crash());
    check("restart", step.restart());
    check("join", step.join());
    check("upgrade", step.upgrade());
    check("downgrade", step.downgrade());
    check("readdress", step.readdress());
    for (const uint32_t member : step.join()) {
      if (!joined.insert(member).second)
        Refuse(path + ".join", fmt::format("node {} joins twice; use restart", member));
    }
  }
}

void Scenario::CheckNetwork() const {
  const config::Network& network = config_.network();
  if (ToDuration(network.uniform().min()) > ToDuration(network.uniform().max())) {
    Refuse("network.uniform", "min is greater than max");
  }
  if (network.has_file() && network.file().empty()) Refuse("network.file", "is empty");
  if (!std::set<std::string_view>{"ns", "us", "ms", "s"}.contains(network.unit())) {
    Refuse("network.unit", fmt::format("unknown unit \"{}\"; use ns, us, ms or s", Printable(network.unit())));
  }
  if (network.codec() && protocol_.codec.create == nullptr) {
    Refuse("network.codec", protocol_.name + " has no wire codec");
  }
}

}  // namespace manyways
