#include "runtime_core/scenario/roster.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace manyways {
namespace {

// Made-up endpoints fill 10.0.0.0/8 and then go on to the next port. No socket ever sees them.
constexpr uint32_t kMadeUpNetwork = 10;
constexpr uint16_t kMadeUpPort = 7000;
constexpr int kHostBits = 24;
constexpr uint32_t kHostsInNetwork = 1 << kHostBits;

}  // namespace

Endpoint MadeUpEndpoint(uint32_t member) {
  return Endpoint::Ipv4(kMadeUpNetwork << kHostBits | member % kHostsInNetwork,
                        static_cast<uint16_t>(kMadeUpPort + member / kHostsInNetwork));
}

Roster::Roster(const Scenario& scenario, std::vector<Endpoint> endpoints, PartOf part_of)
    : scenario_(scenario), endpoints_(std::move(endpoints)), part_of_(std::move(part_of)) {
  seed = scenario.config().seed();
  members = MemberRange(0, scenario.member_count());
  population = scenario.config().nodes();
  healed_at = scenario.healed_at().value_or(Time());
  broken_members = scenario.broken_members();
  max_message_bytes = scenario.config().connections().max_message_bytes();
  params = scenario.params();
  params_type = scenario.protocol().params.number;
  for (uint32_t member = 0; member < endpoints_.size(); ++member) member_at_.emplace(endpoints_[member], member);
  member_at_.erase(Endpoint());  // A member's endpoint is all zeros while it is not known.
}

std::optional<Duration> Roster::LeastTimeout() const {
  std::optional<Duration> least;
  for (const Scenario::Group& group : scenario_.groups()) {
    const auto declared = scenario_.protocol().roles[group.role].least_timeout;
    if (declared == nullptr || group.members.empty()) continue;
    least = std::min(least.value_or(Duration::max()), declared(*this));
  }
  return least;
}

MemberRange Roster::MembersOf(std::string_view role) const {
  const std::vector<internal::RoleSpec>& roles = scenario_.protocol().roles;
  for (const Scenario::Group& group : scenario_.groups()) {
    if (roles[group.role].name == role) return group.members;
  }
  if (std::ranges::count(roles, role, &internal::RoleSpec::name) == 0) {
    throw std::invalid_argument("Members(): the protocol has no role \"" + std::string(role) + "\"");
  }
  return {};
}

std::span<const Address> Roster::MembersNear(Address member) const {
  if (!members.contains(member)) throw std::invalid_argument("MembersNear(): the address is not a member's");
  const auto part = [this](Address address) { return part_of_ ? part_of_(address.member()) : 0; };
  std::call_once(sorted_by_part_, [&] {
    for (const Address address : members) by_part_.push_back(address);
    std::ranges::stable_sort(by_part_, {}, part);
  });
  return std::ranges::equal_range(by_part_, part(member), {}, part);
}

uint64_t Roster::KeyOf(Address member) const {
  if (!members.contains(member)) throw std::invalid_argument("KeyOf(): the address is not a member's");
  const internal::RoleSpec& role = scenario_.protocol().roles[scenario_.RoleOf(member.member())];
  if (role.key == nullptr) throw std::invalid_argument("KeyOf(): the role \"" + role.name + "\" declares no Key()");
  return role.key(*this, member.member());
}

std::span<const KeyedMember> Roster::MembersByKey() const {
  std::call_once(sorted_by_key_, [&] {
    std::vector<KeyedMember> keyed;
    for (const Scenario::Group& group : scenario_.groups()) {
      const auto key = scenario_.protocol().roles[group.role].key;
      if (key == nullptr) continue;
      keyed.reserve(keyed.size() + group.members.size());
      for (const Address member : group.members) keyed.push_back({key(*this, member.member()), member});
    }
    std::ranges::stable_sort(keyed, {}, &KeyedMember::key);
    by_key_ = std::move(keyed);
  });
  return by_key_;
}

Endpoint Roster::EndpointOf(Address address) const {
  if (address.is_ipv4()) return Endpoint::Ipv4(address.ip(), address.port());
  if (!members.contains(address)) return {};
  return endpoints_.empty() ? MadeUpEndpoint(address.member()) : endpoints_[address.member()];
}

Address Roster::AddressOf(const Endpoint& endpoint) const {
  if (const auto found = member_at_.find(endpoint); found != member_at_.end()) return Address::Member(found->second);
  if (!endpoint.is_ipv4()) return {};
  if (endpoints_.empty() && endpoint.ipv4() >> kHostBits == kMadeUpNetwork && endpoint.port >= kMadeUpPort) {
    const uint64_t member =
        uint64_t{kHostsInNetwork} * (endpoint.port - kMadeUpPort) + endpoint.ipv4() % kHostsInNetwork;
    if (member < members.size()) return members[member];
  }
  return Address::Ipv4(endpoint.ipv4(), endpoint.port);
}

}  // namespace manyways
