#include "runtime_sim/explore/corpus.h"

#include <algorithm>

namespace manyways::explore {
namespace {

// It bounds the memory for a protocol whose steps are of ever new kinds.
constexpr size_t kMostBehaviours = 1'000'000;
constexpr int kCandidatesForAChoice = 12;

}  // namespace

void Corpus::Add(uint64_t seed, const Tactics& tactics, const Feedback& feedback) {
  std::shared_ptr<const KeptRun> run;
  for (const auto& [id, nanoseconds] : feedback.behaviours.items()) {
    const Time time{Duration(nanoseconds)};
    if (time >= too_late_ || (entries_.size() >= kMostBehaviours && !index_.contains(id))) continue;
    const auto [found, is_new] = index_.try_emplace(id, entries_.size());
    Entry& entry = is_new ? entries_.emplace_back() : entries_[found->second];
    ++entry.runs;
    // Only a clear gain is worth another copy of the faults.
    if (!is_new && time.time_since_epoch() >= entry.soonest.time.time_since_epoch() / 10 * 9) continue;
    if (run == nullptr) run = std::make_shared<KeptRun>(KeptRun{seed, feedback.Faults(), tactics});
    entry.soonest = {run, time};
  }
}

const Corpus::Sighting& Corpus::Choose(RandomStream& random, Duration usual_length) {
  const auto cost = [&](const Entry& entry) {
    return (entry.runs + 2.0 * entry.choices) * ToSeconds(entry.soonest.time + usual_length);
  };
  Entry* best = &random.Pick(entries_);
  for (int i = 1; i < kCandidatesForAChoice; ++i) {
    if (Entry& other = random.Pick(entries_); cost(other) < cost(*best)) best = &other;
  }
  ++best->choices;
  return best->soonest;
}

std::vector<Corpus::Sighting> Corpus::Runs() const {
  std::vector<const Entry*> by_rarity;
  by_rarity.reserve(entries_.size());
  for (const Entry& entry : entries_) by_rarity.push_back(&entry);
  std::ranges::stable_sort(by_rarity, {}, &Entry::runs);
  std::vector<Sighting> runs;
  std::unordered_map<const KeptRun*, size_t> places;
  for (const Entry* const entry : by_rarity) {
    const auto [place, is_new] = places.try_emplace(entry->soonest.run.get(), runs.size());
    if (is_new) runs.push_back(entry->soonest);
    runs[place->second].time = std::max(runs[place->second].time, entry->soonest.time);
  }
  return runs;
}

}  // namespace manyways::explore
