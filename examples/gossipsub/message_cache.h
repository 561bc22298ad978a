#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <vector>

#include "examples/gossipsub/gossipsub.pb.h"

namespace gossipsub {

// The blocks of the last few heartbeats, which the specification calls the mcache.
class MessageCache {
 public:
  void Put(const Block& block) { entries_.push_back({block, heartbeats_}); }

  // Returns null if the block is not there.
  const Block* Get(uint32_t id) const {
    const auto found = std::ranges::find(entries_, id, [](const Entry& entry) { return entry.block.id(); });
    return found != entries_.end() ? &found->block : nullptr;
  }

  // Returns the ids of the blocks of the latest `windows` heartbeats.
  std::vector<uint32_t> IdsOfLatest(uint32_t windows) const {
    std::vector<uint32_t> ids;
    for (const Entry& entry : entries_) {
      if (heartbeats_ - entry.heartbeat < windows) ids.push_back(entry.block.id());
    }
    return ids;
  }

  // Begins the window of a new heartbeat, and keeps so many windows in all.
  void Shift(uint32_t windows) {
    ++heartbeats_;
    while (!entries_.empty() && heartbeats_ - entries_.front().heartbeat >= windows) entries_.pop_front();
  }

 private:
  struct Entry {
    Block block;
    uint64_t heartbeat;
  };

  std::deque<Entry> entries_;
  uint64_t heartbeats_ = 0;
};

}  // namespace gossipsub
