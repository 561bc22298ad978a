#pragma once

#include <cstdint>

namespace raft {

struct Leads {
  uint64_t term;
  uint64_t last_index;
  uint64_t last_term;
};

// A server has put an entry in its log.
struct Logged {
  uint64_t index;
  uint64_t term;
  uint64_t previous_term;
  uint64_t command_hash;
};

struct Applied {
  uint64_t index;
  uint64_t term;
  uint64_t current_term;  // The server's term when it applied the entry.
  uint64_t voters = 0;    // If the entry is a configuration, how many voters it has.
};

// A client has completed all of its operations.
struct Finished {};

// Rare events that a good test should reach. Each has a `sometimes` property.
struct CutItsLog {};
struct InstalledSnapshot {};
struct RecognisedRetry {};
struct LostItsQuorum {};

}  // namespace raft
