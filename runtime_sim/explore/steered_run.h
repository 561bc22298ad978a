#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "runtime_sim/explore/adversary.h"
#include "runtime_sim/explore/behaviours.h"
#include "runtime_sim/explore/census.h"
#include "runtime_sim/explore/feedback.h"
#include "runtime_sim/explore/step_reader.h"
#include "runtime_sim/search/draft.h"
#include "runtime_sim/sim_run.h"

namespace manyways::explore {

// One run of the search.
struct Plan {
  uint64_t seed = 0;
  std::vector<config::Fault> faults = {};  // Those that it starts with, besides the user's.
  Attack attack = {};
  // If not, it ends once the attack is over and the protocol seems to have recovered. Only a whole run shows liveness.
  bool runs_to_the_end = false;
  bool is_stored = false;  // Whether it only repeats a run of the corpus folder.
};

// Drives runs, each by a plan.
class SteeredRun final : public RunDriver {
 public:
  SteeredRun(const internal::ProtocolSpec& protocol, const FaultRules& rules, const Census& census);

  // Returns the scenario to drive next. `base` has no random faults.
  Draft Prepare(Draft base, Plan plan, Feedback& feedback);

  std::optional<Time> Drive(const Scenario& scenario, HeapEngine& engine, ObserverRunner& observers,
                            const std::function<void(Time)>& on_progress) override;
  void Write(const TraceRecord& record) override;
  // Whether it has ended the latest run early although nothing had failed.
  bool has_let_off() const { return has_let_off_; }

 private:
  struct Tally {
    double rarity;
    uint16_t role;
    uint64_t count = 0;
    uint64_t at_rest = 0;
  };

  void Report(const Scenario& scenario, const ObserverRunner& observers);

  const FaultRules& rules_;
  const Census& census_;
  const MessageFields fields_;
  Plan plan_;
  Feedback* feedback_ = nullptr;
  uint32_t listed_ = 0;
  bool has_let_off_ = false;
  std::optional<FieldTrends> trends_;
  std::optional<StepReader> reader_;
  std::optional<BehaviourLog> behaviours_;
  std::unordered_map<uint64_t, Tally> tallies_;  // By signature.
  // The steps of the event that is running, with their rarities. The rest of the vector keeps its memory.
  std::vector<std::pair<Step, double>> steps_;
  size_t new_steps_ = 0;
  Time latest_rare_step_;
  Time latest_fact_;
  Time at_rest_from_;
  uint64_t steps_so_far_ = 0;
};

}  // namespace manyways::explore
