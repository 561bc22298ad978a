#include "api/foreign/foreign_node.h"

#include <stdexcept>

#include "api/foreign/internal/mode.h"
#include "api/foreign/internal/process.h"

namespace manyways {
namespace {

// 198.18.0.0/15 is set aside for tests by RFC 2544, so no real peer has such an address.
constexpr uint32_t kIpOfMemberZero = 198U << 24 | 18U << 16 | 1U;
constexpr uint32_t kMembersWithAnIp = (1U << 17) - 2;

}  // namespace

uint32_t ForeignNode::IpOf(Address member) {
  if (!member.is_member() || member.member() >= kMembersWithAnIp) {
    throw std::invalid_argument("IpOf(): the address is not that of one of the first 131,070 members");
  }
  return kIpOfMemberZero + member.member();
}

Address ForeignNode::MemberAt(uint32_t ip) {
  return ip - kIpOfMemberZero < kMembersWithAnIp ? Address::Member(ip - kIpOfMemberZero) : Address();
}

size_t ForeignNode::HeapBytes() {
  if (!internal::foreign::IsHosted()) internal::ThrowOutside("a ForeignNode's handler");
  return internal::foreign::CurrentProcess().heap.allocated_bytes();
}

void ForeignNode::Unhosted(const std::function<void()>& action) {
  const internal::foreign::Outside outside;
  action();
}

}  // namespace manyways
