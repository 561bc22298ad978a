#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "api/address.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

inline bool IsVoter(const Configuration& configuration, manyways::Address server) {
  return server.is_member() && std::ranges::count(configuration.voters(), server.member()) != 0;
}

inline size_t Majority(const Configuration& configuration) { return configuration.voters_size() / 2 + 1; }

// Returns the configuration that an ADD or a REMOVE leads to. The request must add a server that is no voter, or remove
// one that is.
Configuration Changed(Configuration configuration, const Change& change);

// Returns whether the change is among the latest ones that have led to the configuration.
inline bool HasLedTo(const Change& change, const Configuration& configuration) {
  return std::ranges::count(configuration.tickets(), change.ticket()) != 0;
}

}  // namespace raft
