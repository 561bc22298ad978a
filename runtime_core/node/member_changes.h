#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "api/internal/context.h"
#include "runtime_core/node/node_table.h"
#include "runtime_core/scenario/roster.h"

namespace manyways {

// What one node has been told about the members, beyond the Roster that all nodes of its process share. It is stored in
// the node's TimerTable, as the callback of a timer that is never due. So a node that is told nothing pays nothing, and
// a checkpoint saves it as that timer's message.
class MemberChanges {
 public:
  // Gives the node a MembersChanged. Throws std::invalid_argument if the bytes are not one.
  static void Tell(NodeState& state, Pool& pool, std::string_view change);
  // Returns the callback for a checkpoint's timer, and throws as Tell() does.
  static internal::Callback Restore(std::string_view saved);
  // Returns null if the node has been told nothing in this life. `slot` is where to look first, and is updated.
  static std::shared_ptr<MemberChanges> Find(const TimerTable& timers, size_t& slot);

 private:
  friend class ChangedRoster;
  struct Stored;
  struct Place {
    Endpoint endpoint;
    std::optional<uint32_t> part;
  };
  // A node may keep the spans that it was given, so an outdated index stays in memory.
  template <typename Entry>
  struct Index {
    std::list<std::vector<Entry>> versions;
    bool is_current = false;
  };

  void Apply(std::string_view bytes);

  uint32_t nodes_ = 0;
  std::map<uint32_t, Place> places_;
  // Two members can be at one endpoint for a while, and the lower one then stands for it.
  std::set<std::pair<Endpoint, uint32_t>> members_by_endpoint_;
  bool changes_parts_ = false;
  Index<Address> by_part_;
  Index<KeyedMember> by_key_;
};

// A Roster as a node with MemberChanges sees it.
class ChangedRoster final : public internal::World {
 public:
  ChangedRoster(const Roster& roster, std::shared_ptr<MemberChanges> changes);

  const Roster& unchanged() const { return roster_; }

  MemberRange MembersOf(std::string_view role) const override;
  std::span<const Address> MembersNear(Address member) const override;
  uint64_t KeyOf(Address member) const override;
  std::span<const KeyedMember> MembersByKey() const override;
  Endpoint EndpointOf(Address address) const override;
  Address AddressOf(const Endpoint& endpoint) const override;

 private:
  bool has_grown() const { return members.size() > roster_.members.size(); }
  const internal::RoleSpec& RoleOfNewMembers() const;
  uint32_t PartOf(Address member) const;

  const Roster& roster_;
  std::shared_ptr<MemberChanges> changes_;  // Shared, because a crash destroys the timers before the node.
};

}  // namespace manyways
