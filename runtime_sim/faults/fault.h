#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "api/address.h"
#include "api/time.h"
#include "runtime_core/scenario/faults.pb.h"
#include "runtime_sim/faults/fact_filter.h"

namespace manyways {

// What a node can do to set off a trigger.
enum class NodeAction : uint8_t { kSends, kReceives, kPublishes, kReaches, kRestarts };

// A range of members or a list of them, so that "everybody" takes no memory.
class MemberSet {
 public:
  explicit MemberSet(MemberRange range = {}) : range_(range) {}
  // `listed` must be in ascending order.
  explicit MemberSet(std::vector<uint32_t> listed) : listed_(std::move(listed)) {}

  uint64_t size() const { return range_.size() + listed_.size(); }
  bool empty() const { return size() == 0; }
  bool contains(uint32_t member) const {
    return range_.contains(Address::Member(member)) || std::ranges::binary_search(listed_, member);
  }

  template <typename Visit>
  void ForEach(Visit visit) const {
    for (const Address member : range_) visit(member.member());
    for (const uint32_t member : listed_) visit(member);
  }

 private:
  MemberRange range_;
  std::vector<uint32_t> listed_;
};

// A fault of the scenario, with its names looked up.
struct Fault {
  struct Trigger {
    config::Fault::Trigger config;
    NodeAction action;
    uint32_t number;    // The number of the message type, fact type or fault point.
    MemberSet watched;  // For the `ending`, empty stands for the victim.
    Time until;
  };
  // A trigger's stage is its index in `triggers`, or this for the `ending`.
  static constexpr uint8_t kEndingStage = UINT8_MAX;

  const Trigger& TriggerAt(uint8_t stage) const { return stage == kEndingStage ? *ending : triggers[stage]; }
  // The members that are told to begin it. If empty, it is the node that sets off the trigger.
  const MemberSet& Addressees() const { return last_to_publish ? candidates : victims; }
  Time HealedAt(uint32_t member) const {
    return std::ranges::binary_search(unhealed, member) ? Time::max() : healed_at;
  }

  config::Fault::KindCase kind() const { return config.kind_case(); }
  bool changes_build() const { return config.has_upgrade() || config.has_downgrade(); }

  config::Fault config;
  Time at = {};
  // The fault ends by this time, and cannot be triggered afterwards, except at the members that are `unhealed`.
  Time healed_at = Time::max();
  std::span<const uint32_t> unhealed = {};
  MemberSet victims = MemberSet();     // Empty if the victim is only known when the fault begins.
  MemberSet peers = MemberSet();       // If empty, the peers are all nodes, or for a partition all non-victims.
  std::vector<Trigger> triggers = {};  // Each arms the next, and the last begins the fault.
  std::optional<Trigger> ending = std::nullopt;
  std::optional<FactFilter> last_to_publish = std::nullopt;
  MemberSet candidates = MemberSet();  // Those among which `last_to_publish` chooses.
  uint32_t message_type = 0;           // Zero unless it is aimed at one type.
  uint32_t point = 0;
  bool is_scheduled = false;  // Whether it stands for a step of the scenario's `schedule`.
  // The key of the fault's random draws. It does not depend on the other faults, so removing one of them changes the
  // run as little as possible.
  uint64_t key = 0;
};

}  // namespace manyways
