#pragma once

#include <cstdint>
#include <deque>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

// A server's log, in memory and on its disk. The entries up to base() have been replaced by a snapshot.
class EntryLog {
 public:
  // Recovers the log from the disk. `base` and `base_term` are the index and term of the snapshot on the disk. Throws
  // DamagedFile if the log is damaged, or begins after the snapshot ends.
  EntryLog(uint64_t base, uint64_t base_term);
  // Restores the log from a checkpoint, without touching the disk.
  explicit EntryLog(const ServerState& saved)
      : base_(saved.log_base()),
        base_term_(saved.log_base_term()),
        growth_(saved.log_growth()),
        entries_(saved.log().begin(), saved.log().end()) {
    FindConfiguration();
  }

  uint64_t base() const { return base_; }
  uint64_t last_index() const { return base_ + entries_.size(); }
  uint64_t last_term() const { return TermAt(last_index()); }
  // Requires base() <= index <= last_index().
  uint64_t TermAt(uint64_t index) const { return index == base_ ? base_term_ : (*this)[index].term(); }
  // Requires base() < index <= last_index().
  const Entry& operator[](uint64_t index) const { return entries_.at(index - base_ - 1); }
  // Returns the index of the last entry that is a configuration, or zero if there is none after base().
  uint64_t configuration_index() const { return configuration_index_; }
  // Returns roughly how much memory the entries take that were added since the last compaction.
  uint64_t growth() const { return growth_; }

  // Adds an entry, and discards any existing entries from its index on. The index must be greater than base(), and at
  // most last_index() + 1.
  void Put(const Entry& entry, manyways::Disk::Durability durability);
  // Drops the entries that a newly saved snapshot with this index and term covers. The later entries are kept only if
  // the log matches the snapshot at `index`. Returns the old container, so that the caller can free it gradually.
  std::deque<Entry> Compact(uint64_t index, uint64_t term);

 private:
  void FindConfiguration();

  uint64_t base_ = 0;
  uint64_t base_term_ = 0;
  uint64_t growth_ = 0;
  uint64_t configuration_index_ = 0;
  std::deque<Entry> entries_;
};

}  // namespace raft
