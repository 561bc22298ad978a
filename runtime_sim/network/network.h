#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "api/hash.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/network/access.h"
#include "runtime_sim/network/delay_model.h"
#include "runtime_sim/network/sites/site_map.h"

namespace manyways {

// Decides each datagram's loss and delay as a pure function of seed, sender, receiver and the sender's count. So it
// does not matter on which thread or rank, or in which order, datagrams are sent. What has state, the queues, NATs and
// flows, is only described here; the engine keeps it.
class Network {
 public:
  static constexpr Duration kLost = DelayModel::kLost;

  // Reads the scenario's network file, if it names one. Throws InputError.
  // `usual_delays`, if there are any, stand in for the constant one of a scenario that gives none.
  explicit Network(const Scenario& scenario, std::unique_ptr<DelayModel> usual_delays = nullptr);

  Duration Delay(uint32_t from, uint32_t to, uint64_t count) const {
    RandomStream random(Hash(key_ ^ from, count));
    return Disturb(model_->Delay(from, to, random), random.key());
  }
  // The same for a whole batch.
  void DelayAll(DatagramBatch& batch) const;

  // Of any datagram, and of one from a member of `from` to one of `to`. Neither set may be empty.
  Duration least_delay() const { return model_->Least(); }
  Duration LeastBetween(DelayModel::Members from, DelayModel::Members to) const {
    return model_->LeastBetween(from, to);
  }

  const Access& access() const { return access_; }

  // Null and empty in a network without sites.
  const SiteMap* map() const { return map_.get(); }
  const SiteDelays* site_delays() const { return site_delays_.get(); }
  std::span<const uint32_t> site_of() const { return site_of_; }

  // For the roster: members are near each other in one domain or, without domains, on one site.
  Roster::PartOf Parts() const;

  // For the user: one line on how the sites were understood, empty if there are none, and what had to be repaired.
  const std::string& assumptions() const { return assumptions_; }
  std::span<const std::string> warnings() const;

 private:
  // Loss and jitter have a stream of their own, so that they change nothing else about a datagram.
  Duration Disturb(Duration delay, uint64_t key) const {
    if (!disturbed_) return delay;
    RandomStream random(~key);
    if (random.Chance(loss_) || delay == kLost) return kLost;
    return jitter_ == 0s ? delay : delay + random.Between(0s, jitter_);
  }

  void LayOut(const Scenario& scenario, std::span<const std::vector<uint32_t>> groups);
  std::unique_ptr<DelayModel> MakeModel(const config::Network& config) const;

  uint64_t key_;
  double loss_;
  Duration jitter_;
  bool disturbed_;
  std::unique_ptr<const SiteMap> map_;
  std::unique_ptr<const SiteDelays> site_delays_;
  std::vector<uint32_t> site_of_;
  Access access_;
  std::string assumptions_;
  std::unique_ptr<DelayModel> model_;
};

}  // namespace manyways
