#include "runtime_sim/explore/corpus.h"

#include <glog/logging.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "runtime_core/scenario/scenario.pb.h"

namespace manyways::explore {
namespace {

// It bounds the memory for a protocol whose steps are of ever new kinds.
constexpr size_t kMostBehaviours = 1'000'000;
constexpr uint32_t kChoicesOfASighting = 4;
constexpr int kCandidatesForAChoice = 12;

}  // namespace

KeptRun::KeptRun(uint64_t seed, std::vector<config::Fault> faults, Tactics tactics)
    : seed_(seed), tactics_(std::move(tactics)) {
  config::Scenario part;
  for (config::Fault& fault : faults) *part.add_faults() = std::move(fault);
  encoded_faults_ = part.SerializeAsString();
}

std::vector<config::Fault> KeptRun::Faults() const {
  config::Scenario part;
  CHECK(part.ParseFromString(encoded_faults_));
  return {std::move_iterator(part.mutable_faults()->begin()), std::move_iterator(part.mutable_faults()->end())};
}

void Corpus::Add(uint64_t seed, const Tactics& tactics, const Feedback& feedback) {
  std::shared_ptr<const KeptRun> run;
  for (const auto& [id, nanoseconds, pattern] : feedback.behaviours.items()) {
    const Time time{Duration(nanoseconds)};
    if (time >= too_late_ || (entries_.size() >= kMostBehaviours && !index_.contains(id))) continue;
    const auto [found, is_new] = index_.try_emplace(id, entries_.size());
    Entry& entry = is_new ? entries_.emplace_back() : entries_[found->second];
    if (is_new) by_pattern_.at(static_cast<size_t>(pattern)).push_back(found->second);
    ++entry.runs;
    // A run that has been branched from a few times gives way, since the behaviour may lead further in another setting.
    const bool is_sooner = time.time_since_epoch() < entry.sighting.time.time_since_epoch() / 10 * 9;
    if (!is_new && !is_sooner && entry.choices_of_sighting < kChoicesOfASighting) continue;
    entry.choices_of_sighting = 0;
    if (run == nullptr) run = std::make_shared<KeptRun>(seed, feedback.Faults(), tactics);
    entry.sighting = {run, time};
  }
}

const Corpus::Sighting& Corpus::Choose(RandomStream& random, Duration usual_length) {
  const auto cost = [&](const Entry& entry) {
    return (entry.runs + entry.choices) * ToSeconds(entry.sighting.time + usual_length);
  };
  // The patterns with few behaviours say the most, and would be drowned by the others.
  const std::vector<size_t>* choices = &random.Pick(by_pattern_);
  while (choices->empty()) choices = &random.Pick(by_pattern_);
  Entry* best = &entries_[random.Pick(*choices)];
  for (int i = 1; i < kCandidatesForAChoice; ++i) {
    if (Entry& other = entries_[random.Pick(*choices)]; cost(other) < cost(*best)) best = &other;
  }
  ++best->choices_of_sighting;
  ++best->choices;
  return best->sighting;
}

std::vector<Corpus::Sighting> Corpus::Runs() const {
  std::vector<const Entry*> by_rarity;
  by_rarity.reserve(entries_.size());
  for (const Entry& entry : entries_) by_rarity.push_back(&entry);
  std::ranges::stable_sort(by_rarity, {}, &Entry::runs);
  std::vector<Sighting> runs;
  std::unordered_map<const KeptRun*, size_t> places;
  for (const Entry* const entry : by_rarity) {
    const auto [place, is_new] = places.try_emplace(entry->sighting.run.get(), runs.size());
    if (is_new) runs.push_back(entry->sighting);
    runs[place->second].time = std::max(runs[place->second].time, entry->sighting.time);
  }
  return runs;
}

}  // namespace manyways::explore
