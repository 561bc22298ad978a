#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "api/internal/context.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Returns the endpoint of a member that has no real socket.
Endpoint MadeUpEndpoint(uint32_t member);

// Answers questions about the members, such as their roles, keys and endpoints. The answers are the same for every
// node, and never change. A node that has learnt of a change sees them through a ChangedRoster.
class Roster final : public internal::World {
 public:
  // Returns the same number for members that are near each other. A null function means that all members are near.
  using PartOf = std::function<uint32_t(uint32_t member)>;

  // `endpoints` has an entry for each member, or is empty to use made-up endpoints. `scenario` must outlive the roster.
  explicit Roster(const Scenario& scenario, std::vector<Endpoint> endpoints = {}, PartOf part_of = nullptr);

  const Scenario& scenario() const { return scenario_; }
  const std::vector<Endpoint>& real_endpoints() const { return endpoints_; }

  const PartOf& part_of() const { return part_of_; }

  // Returns the shortest LeastTimeout() that any role in use declares.
  std::optional<Duration> LeastTimeout() const;

  MemberRange MembersOf(std::string_view role) const override;
  std::span<const Address> MembersNear(Address member) const override;
  uint64_t KeyOf(Address member) const override;
  std::span<const KeyedMember> MembersByKey() const override;
  Endpoint EndpointOf(Address address) const override;
  Address AddressOf(const Endpoint& endpoint) const override;

 private:
  const Scenario& scenario_;
  std::vector<Endpoint> endpoints_;
  std::map<Endpoint, uint32_t> member_at_;
  PartOf part_of_;
  // Few protocols need these indexes, so each is built on first use.
  mutable std::once_flag sorted_by_part_;
  mutable std::vector<Address> by_part_;
  mutable std::once_flag sorted_by_key_;
  mutable std::vector<KeyedMember> by_key_;
};

}  // namespace manyways
