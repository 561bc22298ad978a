#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "api/address.h"
#include "api/time.h"
#include "runtime_core/scenario/faults.pb.h"

namespace manyways {

// What a node can do to set off a trigger.
enum class NodeAction : uint8_t { kSends, kReceives, kPublishes, kReaches };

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
    NodeAction action;
    uint32_t number;  // The number of the message type, fact type or fault point.
    MemberSet watched;
    Time until;
  };

  config::Fault::KindCase kind() const { return config.kind_case(); }
  bool changes_build() const { return config.has_upgrade() || config.has_downgrade(); }

  config::Fault config;
  Time at = {};
  Time healed_at = Time::max();     // The fault ends by this time, and cannot be triggered afterwards.
  MemberSet victims = MemberSet();  // If empty, the victim is the node that sets off the trigger.
  MemberSet peers = MemberSet();    // If empty, the peers are all nodes, or for a partition all non-victims.
  std::optional<Trigger> trigger = std::nullopt;
  uint32_t point = 0;
  bool is_scheduled = false;  // Whether it stands for a step of the scenario's `schedule`.
  // The key of the fault's random draws. It does not depend on the other faults, so removing one of them changes the
  // run as little as possible.
  uint64_t key = 0;
};

}  // namespace manyways
