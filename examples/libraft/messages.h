#pragma once

#include <cstdint>

namespace libraft {

// A client's request, and the content of an entry. The libuv backend requires a size that is a multiple of 8.
struct Command {
  uint64_t session;
  uint64_t sequence;
  uint32_t function;  // A manyways::Invocation::Function.
  uint32_t key;
  uint64_t value;
  uint64_t term;  // Set by the leader, so it is the term of the entry.

  bool operator==(const Command&) const = default;
};

// The facts that servers publish, besides Leads.

struct Applied {
  uint64_t position;  // How many commands the store has applied, with this one.
  uint64_t index;
  uint64_t current_term;
  Command command;
};

// The library has stopped by itself, as it does when a leader contradicts an entry that it knows to be committed.
struct ShutDown {};

struct InstalledSnapshot {};
struct AddedServer {};
struct AssignedRole {};
struct RemovedServer {};
struct TookOver {};

}  // namespace libraft
