#include "runtime_core/node/member_changes.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "runtime_core/trace/header.h"
#include "runtime_core/trace/members_changed.h"

namespace manyways {

struct MemberChanges::Stored {
  void operator()() const {}
  uint32_t Message(internal::PayloadCopy* copy) const {
    if (copy == nullptr) return kWireNumber<MembersChanged>;
    MembersChanged all;
    all.set_nodes(changes->nodes_);
    for (const auto& [member, place] : changes->places_) {
      MembersChanged::Member& saved = AddMember(member, place.endpoint, all);
      if (place.part) saved.set_part(*place.part);
    }
    copy->Assign(kWireNumber<MembersChanged>, all.SerializeAsString());
    return kWireNumber<MembersChanged>;
  }

  std::shared_ptr<MemberChanges> changes = std::make_shared<MemberChanges>();
};

void MemberChanges::Tell(NodeState& state, Pool& pool, std::string_view change) {
  size_t slot = 0;
  if (const std::shared_ptr<MemberChanges> known = Find(state.timers, slot)) return known->Apply(change);
  state.timers.Park(pool, Restore(change));
  state.has_member_changes = true;
}

internal::Callback MemberChanges::Restore(std::string_view saved) {
  Stored stored;
  stored.changes->Apply(saved);
  return internal::Callback(std::move(stored));
}

std::shared_ptr<MemberChanges> MemberChanges::Find(const TimerTable& timers, size_t& slot) {
  const Stored* const stored = timers.FindParked<Stored>(slot);
  return stored != nullptr ? stored->changes : nullptr;
}

void MemberChanges::Apply(std::string_view bytes) {
  MembersChanged change;
  if (!change.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw std::invalid_argument("a change of the members makes no sense");
  }
  if (change.nodes() > nodes_) {
    nodes_ = change.nodes();
    by_part_.is_current = by_key_.is_current = false;
  }
  for (const MembersChanged::Member& member : change.members()) {
    Place& place = places_[member.number()];
    members_by_endpoint_.erase({place.endpoint, member.number()});
    place.endpoint = EndpointOf(member);
    members_by_endpoint_.emplace(place.endpoint, member.number());
    if (!member.has_part() || place.part == member.part()) continue;
    place.part = member.part();
    changes_parts_ = true;
    by_part_.is_current = false;
  }
}

ChangedRoster::ChangedRoster(const Roster& roster, std::shared_ptr<MemberChanges> changes)
    : World(roster), roster_(roster), changes_(std::move(changes)) {
  if (changes_->nodes_ <= members.size()) return;
  population = changes_->nodes_;
  members = MemberRange(0, population);
}

const internal::RoleSpec& ChangedRoster::RoleOfNewMembers() const {
  return roster_.scenario().protocol().roles[roster_.scenario().groups().back().role];
}

MemberRange ChangedRoster::MembersOf(std::string_view role) const {
  const MemberRange before = roster_.MembersOf(role);
  if (role != RoleOfNewMembers().name) return before;
  const uint32_t first = roster_.members.size() - before.size();
  return {first, members.size() - first};
}

uint32_t ChangedRoster::PartOf(Address member) const {
  const auto place = changes_->places_.find(member.member());
  if (place != changes_->places_.end() && place->second.part) return *place->second.part;
  if (!roster_.members.contains(member)) return kNoHost;
  return roster_.part_of() ? roster_.part_of()(member.member()) : 0;
}

std::span<const Address> ChangedRoster::MembersNear(Address member) const {
  if (!members.contains(member) || (!has_grown() && !changes_->changes_parts_)) return roster_.MembersNear(member);
  const auto part = [this](Address address) { return PartOf(address); };
  auto& [versions, is_current] = changes_->by_part_;
  if (!std::exchange(is_current, true)) {
    std::ranges::stable_sort(versions.emplace_back(members.begin(), members.end()), {}, part);
  }
  return std::ranges::equal_range(versions.back(), part(member), {}, part);
}

uint64_t ChangedRoster::KeyOf(Address member) const {
  if (!members.contains(member) || roster_.members.contains(member)) return roster_.KeyOf(member);
  const internal::RoleSpec& role = RoleOfNewMembers();
  if (role.key == nullptr) throw std::invalid_argument("KeyOf(): the role \"" + role.name + "\" declares no Key()");
  return role.key(*this, member.member());
}

std::span<const KeyedMember> ChangedRoster::MembersByKey() const {
  const std::span<const KeyedMember> before = roster_.MembersByKey();
  if (!has_grown() || RoleOfNewMembers().key == nullptr) return before;
  auto& [versions, is_current] = changes_->by_key_;
  if (!is_current) {
    std::vector<KeyedMember>& keyed = versions.emplace_back(before.begin(), before.end());
    for (uint32_t added = roster_.members.size(); added < members.size(); ++added) {
      keyed.push_back({KeyOf(members[added]), members[added]});
    }
    std::ranges::stable_sort(keyed, {}, &KeyedMember::key);
    is_current = true;
  }
  return versions.back();
}

Endpoint ChangedRoster::EndpointOf(Address address) const {
  const auto place = members.contains(address) ? changes_->places_.find(address.member()) : changes_->places_.end();
  return place != changes_->places_.end() ? place->second.endpoint : roster_.EndpointOf(address);
}

Address ChangedRoster::AddressOf(const Endpoint& endpoint) const {
  if (endpoint == Endpoint()) return {};
  const auto found = changes_->members_by_endpoint_.lower_bound({endpoint, 0});
  if (found != changes_->members_by_endpoint_.end() && found->first == endpoint) return Address::Member(found->second);
  const Address before = roster_.AddressOf(endpoint);
  if (!before.is_member() || !changes_->places_.contains(before.member())) return before;
  return endpoint.is_ipv4() ? Address::Ipv4(endpoint.ipv4(), endpoint.port) : Address();
}

}  // namespace manyways
