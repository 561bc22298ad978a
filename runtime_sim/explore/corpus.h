#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "api/random.h"
#include "runtime_sim/explore/feedback.h"
#include "runtime_sim/explore/tactics.h"

namespace manyways::explore {

// A run that is kept, to branch from.
class KeptRun {
 public:
  KeptRun(uint64_t seed, std::vector<config::Fault> faults, Tactics tactics = {});

  uint64_t seed() const { return seed_; }
  std::vector<config::Fault> Faults() const;
  const Tactics& tactics() const { return tactics_; }

 private:
  uint64_t seed_;
  // As objects they would be most of the search's memory, and the time of each fork grows with that.
  std::string encoded_faults_;
  Tactics tactics_;
};

// What the search has learnt: each behaviour, how many runs have had it, and a run that had it.
class Corpus {
 public:
  struct Sighting {
    std::shared_ptr<const KeptRun> run;
    Time time;
  };

  // Behaviours from `too_late` on are ignored, since no fault can follow them.
  explicit Corpus(Time too_late) : too_late_(too_late) {}

  void Add(uint64_t seed, const Tactics& tactics, const Feedback& feedback);
  // Chooses where to branch. It prefers a behaviour that few runs have had, that has seldom been chosen, and that comes
  // early, since the run up to it must be repeated. `usual_length` is about how long a branch goes on. Requires a
  // behaviour.
  const Sighting& Choose(RandomStream& random, Duration usual_length);

  size_t behaviours() const { return entries_.size(); }
  // Each run that is kept, with the time of the last behaviour that it is kept for. The rarest come first.
  std::vector<Sighting> Runs() const;

 private:
  struct Entry {
    Sighting sighting;
    uint32_t runs = 0;
    uint32_t choices = 0;
    uint32_t choices_of_sighting = 0;
  };

  Time too_late_;
  std::vector<Entry> entries_;
  std::array<std::vector<size_t>, kPatterns> by_pattern_;
  std::unordered_map<uint64_t, size_t> index_;  // By the behaviour's id.
};

}  // namespace manyways::explore
