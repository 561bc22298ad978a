#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime_core/observing/observatory.h"
#include "runtime_dist/rank_report.pb.h"
#include "runtime_sim/engine/partition.h"

namespace manyways {

// Puts the ranks' dispatches together. Ranks are not all equally far, so an entry waits until every one has passed it.
// Each rank has a chronicle, but only keepers get the journals and run the observers.
class Chronicle {
 public:
  enum class Role : uint8_t { kBystander, kSilentKeeper, kKeeper };

  // The references must outlive the chronicle.
  Chronicle(const Roster& roster, const Partition& partition, Role role, bool keeps_course = false);

  void Add(uint32_t rank, dist::Dispatch dispatch);
  // The rank's nodes crash at `time`, or where its dispatches end if that is later.
  void NoteLoss(uint32_t rank, Time time);
  // Shows the observers what the last call left for them, and leaves them all that is complete now. Other ranks would
  // wait while this one observes, so that is best done while it waits for them.
  void Observe();
  // Shows them a few microseconds' worth of that. Returns false if nothing was left.
  bool ObserveSome();
  // A keeper writes the log from now on.
  void Speak();

  bool is_keeper() const { return observatory_ != nullptr; }
  bool failed() const { return is_keeper() && observatory_->failed(); }

  // Once every rank has finished or is lost. A bystander's summary has no properties and no observers' metrics.
  Summary Conclude();

 private:
  struct Source {
    Time complete_before;
    Time clock;
    dist::Result result;
    bool lost = false;
  };

  std::optional<Summary::Recording> SummarizeRecording() const;
  Summary::Sync SummarizeSync(uint64_t messages) const;

  const Scenario& scenario_;
  const Partition& partition_;
  std::unique_ptr<Observatory> observatory_;
  std::vector<Source> sources_;  // By rank.
  Journal waiting_;
  Journal due_;
  std::span<const Journal::Entry> unseen_;  // Of due_.
  Time observed_before_;
};

}  // namespace manyways
