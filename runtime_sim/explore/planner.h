#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "api/random.h"
#include "runtime_sim/explore/corpus.h"
#include "runtime_sim/explore/steered_run.h"

namespace manyways::explore {

// Decides what each steered run is to be: a stored run again, a new one, or a branch of one that is kept.
class Planner {
 public:
  // `source` has random faults, and `scenario` is its parsed form.
  Planner(const ScenarioSource& source, const Scenario& scenario, const FaultRules& rules, uint64_t first_seed);

  // Has the runs repeated before any other, to learn what they do with today's code.
  void Repeat(const std::vector<Corpus::Sighting>& runs) { to_repeat_.assign(runs.begin(), runs.end()); }
  const std::deque<Corpus::Sighting>& not_yet_repeated() const { return to_repeat_; }

  Plan Next();
  // Takes back a plan that has not been run.
  void PutBack(const Plan& plan);
  void Learn(const Plan& plan, const Feedback& feedback);

  const Census& census() const { return census_; }
  const Corpus& corpus() const { return corpus_; }

 private:
  Plan Start();
  Plan Branch();
  // Those of the seed's random faults that the run is to keep.
  std::vector<config::Fault> Background(uint64_t seed);
  Duration DrawLength(double least, double most);

  const ScenarioSource& source_;
  const Scenario& scenario_;
  const FaultRules& rules_;
  const bool can_rotate_;
  RandomStream random_;
  Census census_;
  uint64_t plans_ = 0;
  Corpus corpus_;
  std::deque<Corpus::Sighting> to_repeat_;
};

}  // namespace manyways::explore
