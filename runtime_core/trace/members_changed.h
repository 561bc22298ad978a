#pragma once

#include <cstdint>

#include "api/address.h"
#include "api/caller.h"
#include "api/message.h"
#include "runtime_core/trace/members_changed.pb.h"

namespace manyways {

// The sender of a MembersChanged. No message from the network has this sender, so a peer cannot forge one.
inline constexpr Caller kFromRuntime = {.address = Address(), .reliable = true};

constexpr bool IsMembersChanged(Address from, uint32_t type) { return !from && type == kWireNumber<MembersChanged>; }

// Adds to `change` that `member` is now at `endpoint`, which is all zeros if it has none.
MembersChanged::Member& AddMember(uint32_t member, const Endpoint& endpoint, MembersChanged& change);
Endpoint EndpointOf(const MembersChanged::Member& member);

}  // namespace manyways
