#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "api/time.h"
#include "runtime_core/node/buffered_disk.h"
#include "runtime_core/scenario/faults.pb.h"

namespace manyways {

// One member's disk, held in memory. The disk does one sync at a time, and each sync covers everything that was
// requested up to the instant at which it began.
class SimulatedDisk final : public BufferedDisk {
 public:
  explicit SimulatedDisk(Duration sync_time) : sync_time_(sync_time) {}

  // Requests sync `number`. Returns true if the disk was idle and has begun a sync; then call Finish() at ends_at().
  bool Sync(uint64_t number, Time now);
  // When the current sync ends, or Time::max() if the disk is idle.
  Time ends_at() const { return ends_at_; }
  // Completes the current sync, and begins the next if one was requested. Returns the number of the last completed
  // sync.
  uint64_t Finish();
  // Whether the sync that is under way has bytes to store.
  bool NeedsSpace() const;
  // Whether the sync that is under way has any write to store.
  bool HasWrites() const { return !batch().empty(); }
  // Changes how long a sync takes. Returns true if the change has made ends_at() earlier.
  bool SetSyncTime(Duration sync_time, Time now);

  // Loses, keeps or tears the writes that are not durable, as api/disk.h allows. `key` seeds the choice of how they
  // tear.
  void Crash(config::Fault::Crash::Unsynced unsynced, uint64_t key);
  // Removes all files. Call Crash() first.
  void Wipe();
  // Changes one block of durable bytes, which `key` chooses. Returns false if nothing has changed.
  bool Damage(const config::Fault::DamageDisk& damage, uint64_t key);
  // Returns a file that the socket runtime would find to differ from its manifest, if there is one.
  std::optional<std::string> FindDamagedFile() const;

 private:
  std::string ReadStored(const std::string& file, uint64_t offset, uint64_t length) const override {
    return files_.at(file).substr(offset, length);
  }
  void Cover(Time begin);
  void TearBatch(uint64_t key);
  void StoreBatch();

  Duration sync_time_;
  std::map<std::string, std::string> files_;
  std::map<std::string, uint64_t> damaged_at_;  // For each file with detectable damage, its first wrong byte.
  Time began_at_;
  Time ends_at_ = Time::max();
  uint64_t wanted_ = 0;
  uint64_t covered_ = 0;
};

}  // namespace manyways
