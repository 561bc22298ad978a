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

// Decides each datagram's loss and delay, as a pure function of the seed, the sender, the receiver and the sender's
// message count. The result therefore does not depend on the thread, the rank or the order in which datagrams are sent.
//
// Queues, NATs and flows have state. This class holds only their settings, and the engine holds the state.
class Network {
 public:
  static constexpr Duration kLost = DelayModel::kLost;

  // Reads the scenario's network file, if it names one. Throws InputError. If the scenario sets no delay model and
  // `usual_delays` is not null, `usual_delays` replaces the default constant delay.
  explicit Network(const Scenario& scenario, std::unique_ptr<DelayModel> usual_delays = nullptr);

  // Returns the delay, including jitter, or kLost. `count` is the sender's message count for this datagram.
  Duration Delay(uint32_t from, uint32_t to, uint64_t count) const {
    RandomStream random(Hash(key_ ^ from, count));
    return ApplyLossAndJitter(model_->Delay(from, to, random), random.key());
  }
  // Whether Delay() returns kLost. It is quick in a network that loses nothing at random.
  bool Loses(uint32_t from, uint32_t to, uint64_t count) const { return may_lose_ && Delay(from, to, count) == kLost; }
  // Computes Delay() for a whole batch. On entry, `batch.key` must hold the senders' message counts.
  void DelayAll(DatagramBatch& batch) const;

  // Lower bounds on the delay of any datagram, and of a datagram from a member of `from` to a member of `to`. Neither
  // set may be empty.
  Duration least_delay() const { return model_->Least(); }
  Duration LeastBetween(DelayModel::Members from, DelayModel::Members to) const {
    return model_->LeastBetween(from, to);
  }

  const Access& access() const { return access_; }

  // In a network without sites, these return null or an empty span.
  const SiteMap* map() const { return map_.get(); }
  const SiteDelays* site_delays() const { return site_delays_.get(); }
  std::span<const uint32_t> site_of() const { return site_of_; }

  // Returns the function with which the Roster groups nearby members. Members are in the same group if they share a
  // domain or, for sites without a domain, a site. Returns null if the network has no sites.
  Roster::PartOf Parts() const;

  // Text for the user. assumptions() is one line on how the sites were interpreted, and is empty if there are no sites.
  // warnings() lists the problems that were found or repaired in the topology.
  const std::string& assumptions() const { return assumptions_; }
  std::span<const std::string> warnings() const;

 private:
  // Applies loss and jitter. They use a separate random stream, so that enabling them does not change the model's
  // draws.
  Duration ApplyLossAndJitter(Duration delay, uint64_t key) const {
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
  bool may_lose_;
  std::unique_ptr<const SiteMap> map_;
  std::unique_ptr<const SiteDelays> site_delays_;
  std::vector<uint32_t> site_of_;
  Access access_;
  std::string assumptions_;
  std::unique_ptr<DelayModel> model_;
};

}  // namespace manyways
