#include "runtime_sim/explore/steered_run.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <utility>

#include "api/internal/code_coverage.h"
#include "runtime_sim/engine/heap_engine.h"
#include "runtime_sim/explore/draws.h"

namespace manyways::explore {
namespace {

constexpr uint64_t kEventsBetweenObservations = 64;
// Faults can set off a storm of messages, which would take most of the search's time, and would draw branches to it. A
// run counts as one if it has this many times the usual steps, and at least so many.
constexpr double kStormFactor = 8;
constexpr double kLeastStorm = 10'000;

// Collects the places in the code that report to the coverage hook, while it exists.
class CodeCoverage {
 public:
  CodeCoverage() {
    current = this;
    internal::coverage_listener = [](const void* place) { current->Note(reinterpret_cast<uintptr_t>(place)); };
  }
  CodeCoverage(const CodeCoverage&) = delete;
  CodeCoverage& operator=(const CodeCoverage&) = delete;
  ~CodeCoverage() { internal::coverage_listener = nullptr; }

  // Makes a behaviour of each place that is new since the last call.
  void Report(BehaviourLog& behaviours, Time now) {
    for (; reported_ < count_; ++reported_) behaviours.Note(Pattern::kOfTheProtocol, {places_[reported_]}, now);
  }

 private:
  static constexpr size_t kSlots = 1 << 16;

  // It must not allocate, which in foreign code would use a node's heap. Nor may it call a template, whose code may be
  // the protocol's copy, and would report here again.
  void Note(uintptr_t place) {
    if (seen_[place / 4 % kSlots]) return;
    seen_[place / 4 % kSlots] = true;
    places_[count_++] = place;
  }

  static inline CodeCoverage* current = nullptr;
  bool seen_[kSlots] = {};
  uintptr_t places_[kSlots];
  size_t count_ = 0;
  size_t reported_ = 0;
};

std::vector<internal::TypeSpec> TypesOf(const internal::ProtocolSpec& protocol) {
  std::vector<internal::TypeSpec> types = internal::KnownReplies();
  std::ranges::copy_if(protocol.types, std::back_inserter(types), std::not_fn(&internal::TypeSpec::is_fact));
  return types;
}

}  // namespace

SteeredRun::SteeredRun(const internal::ProtocolSpec& protocol, const FaultRules& rules, const Census& census)
    : rules_(rules), census_(census), fields_(TypesOf(protocol)) {}

Draft SteeredRun::Prepare(Draft base, Plan plan, Feedback& feedback) {
  plan_ = std::move(plan);
  feedback_ = &feedback;
  feedback.has_begun = true;
  listed_ = 0;
  has_let_off_ = false;
  tallies_.clear();
  new_steps_ = steps_so_far_ = 0;
  latest_rare_step_ = latest_fact_ = {};
  at_rest_from_ = Time::max();
  base.config.set_seed(plan_.seed);
  std::erase_if(plan_.faults, [&](const config::Fault& fault) {
    if (LiveFaults::IsTimed(fault)) return false;
    *base.config.add_faults() = fault;
    feedback.NoteFault(listed_++, fault);
    return true;
  });
  return base;
}

void SteeredRun::Write(const TraceRecord& record) {
  const Step* const step = reader_->Take(record);
  if (step == nullptr) return;
  auto tally = tallies_.find(step->signature);
  if (tally == tallies_.end())
    tally = tallies_.emplace(step->signature, Tally{census_.Rarity(step->signature), step->role}).first;
  ++tally->second.count;
  if (step->time >= at_rest_from_) ++tally->second.at_rest;
  const double rarity = tally->second.rarity;
  ++steps_so_far_;
  if (rarity > 1) latest_rare_step_ = step->time;
  if (step->publishes) latest_fact_ = step->time;
  behaviours_->Take(*step, rarity > 1);
  if (new_steps_ == steps_.size()) steps_.emplace_back();
  steps_[new_steps_].first = *step;
  steps_[new_steps_++].second = rarity;
}

std::optional<Time> SteeredRun::Drive(const Scenario& scenario, HeapEngine& engine, ObserverRunner& observers,
                                      const std::function<void(Time)>& on_progress) {
  trends_.emplace(fields_, census_.fields(), scenario.member_count());
  reader_.emplace(scenario, *trends_);
  behaviours_.emplace(scenario.member_count(), *feedback_);
  CodeCoverage coverage;
  LiveFaults faults(scenario, engine, *feedback_, listed_);
  for (const config::Fault& fault : plan_.faults) faults.Inject(Time(), fault);
  Adversary adversary(scenario, rules_, census_, plan_.attack, faults);

  // A protocol that is stuck publishes nothing, and one that is at rest takes no rare steps, or at least not for long.
  const auto seems_recovered = [&](Time now) {
    const Time calm_since = std::max(faults.LastEnd(), plan_.attack.until - adversary.RecoveryTime());
    const Duration quiet = now - std::max(latest_rare_step_, calm_since);
    const bool is_at_rest =
        quiet > adversary.RecoveryTime() / 2 || now - calm_since > Times(adversary.RecoveryTime(), 1.25);
    return now > plan_.attack.until && is_at_rest && latest_fact_ > calm_since + adversary.RecoveryTime() / 4;
  };
  std::optional<Time> cut_at;
  for (uint64_t events = 1, observed = 0; !cut_at && engine.Step(scenario.end()); ++events) {
    coverage.Report(*behaviours_, engine.now());
    for (const auto& [step, rarity] : std::span(steps_).first(std::exchange(new_steps_, 0))) {
      if (feedback_->has_room_for_faults()) adversary.Answer(step, rarity);
    }
    if (events < observed + kEventsBetweenObservations || engine.NextTime() <= engine.now()) {
      if (engine.failed()) cut_at = engine.now();
      continue;
    }
    observed = events;
    if (engine.now() >= plan_.attack.until) at_rest_from_ = faults.LastEnd() + 2 * adversary.RecoveryTime();
    on_progress(engine.now());
    observers.Drain(engine.journal());
    const bool has_failed = engine.failed() || observers.failed() || !observers.violations().empty();
    const bool is_storm =
        static_cast<double>(steps_so_far_) > std::max(kStormFactor * census_.steps_per_run(), kLeastStorm);
    has_let_off_ = !has_failed && !plan_.runs_to_the_end && (is_storm || seems_recovered(engine.now()));
    if (is_storm) feedback_->behaviours.Clear();
    if (has_failed || has_let_off_) cut_at = engine.now();
  }
  observers.Drain(engine.journal());
  Report(scenario, observers);
  return cut_at;
}

void SteeredRun::Report(const Scenario& scenario, const ObserverRunner& observers) {
  for (const auto& [signature, tally] : tallies_)
    feedback_->signatures.Add({signature, tally.count, tally.at_rest, tally.role});
  feedback_->fields.Add(trends_->counts());
  for (const internal::ObserverSpec& observer : scenario.protocol().observers) {
    if (observer.kind != internal::ObserverKind::kSometimes) continue;
    if (const auto reached_at = observers.VerdictSoFar(observer.name).at)
      behaviours_->Note(Pattern::kOfTheProtocol, {internal::NumberOfName(observer.name)}, *reached_at);
  }
}

}  // namespace manyways::explore
