#include "runtime_sim/devices/simulated_disk.h"

#include <algorithm>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "api/hash.h"
#include "api/random.h"
#include "runtime_sim/devices/store_write.h"

namespace manyways {

bool SimulatedDisk::Sync(uint64_t number, Time now) {
  wanted_ = number;
  const bool was_idle = ends_at_ == Time::max();
  if (was_idle) Cover(now);
  if (began_at_ == now) {
    FillBatch();
    covered_ = wanted_;
  }
  return was_idle;
}

void SimulatedDisk::StoreBatch() {
  for (const Write& write : batch()) {
    StoreWrite(write, files_);
    const auto damage = damaged_at_.find(write.file);
    if (damage == damaged_at_.end() || write.kind == Kind::kAppend) continue;
    if (write.kind != Kind::kTruncate || write.size <= damage->second) damaged_at_.erase(damage);
  }
  CompleteBatch();
}

uint64_t SimulatedDisk::Finish() {
  StoreBatch();
  const uint64_t done = covered_;
  if (wanted_ > done) {
    Cover(ends_at_);
  } else {
    ends_at_ = Time::max();
  }
  return done;
}

bool SimulatedDisk::NeedsSpace() const {
  return std::ranges::any_of(batch(), [](const Write& write) { return !write.bytes.empty(); });
}

bool SimulatedDisk::SetSyncTime(Duration sync_time, Time now) {
  sync_time_ = sync_time;
  if (ends_at_ == Time::max() || ends_at_ <= now + sync_time) return false;
  ends_at_ = now + sync_time;
  return true;
}

void SimulatedDisk::Crash(config::Fault::Crash::Unsynced unsynced, uint64_t key) {
  FillBatch();
  if (unsynced == config::Fault::Crash::LOST) DropBatch();
  if (unsynced == config::Fault::Crash::TORN) TearBatch(key);
  StoreBatch();
  ends_at_ = Time::max();
}

void SimulatedDisk::Wipe() {
  std::vector<Write> removals;
  removals.reserve(files_.size());
  for (const auto& [file, bytes] : files_) removals.push_back({Kind::kRemove, file, "", 0});
  ReplaceBatch(std::move(removals));
  StoreBatch();
}

bool SimulatedDisk::Damage(const config::Fault::DamageDisk& damage, uint64_t key) {
  constexpr uint64_t kBlockBytes = 512;
  std::vector<std::string> candidates;
  for (const auto& [file, bytes] : files_) {
    if (!bytes.empty() && (damage.file().empty() || damage.file() == file)) candidates.push_back(file);
  }
  if (candidates.empty()) return false;
  RandomStream random(key);
  const std::string file = random.Pick(candidates);
  std::string& bytes = files_.at(file);
  uint64_t first = random.Below(bytes.size());
  if (damage.how() == config::Fault::DamageDisk::LOST) {
    const uint64_t block = first - first % kBlockBytes;
    const uint64_t end = std::min<uint64_t>(block + kBlockBytes, bytes.size());
    first = bytes.find_first_not_of('\0', block);
    if (first >= end) return false;
    bytes.replace(first, end - first, end - first, '\0');
  } else {
    bytes[first] = static_cast<char>(bytes[first] ^ (1 << random.Below(8)));
  }
  if (damage.undetected()) return true;
  uint64_t& earliest = damaged_at_.try_emplace(file, first).first->second;
  earliest = std::min(earliest, first);
  return true;
}

std::optional<std::string> SimulatedDisk::FindDamagedFile() const {
  return damaged_at_.empty() ? std::nullopt : std::optional(damaged_at_.begin()->first);
}

// Every write other than an append is a barrier. The crash falls between two barriers, and each file keeps a prefix of
// the bytes that were appended to it there.
void SimulatedDisk::TearBatch(uint64_t key) {
  RandomStream random(key);
  RandomStream oddities(Hash(key, 1));
  std::vector<Write> writes = batch();
  const auto is_barrier = [](const Write& write) { return write.kind != Kind::kAppend; };
  auto first = writes.begin();
  for (uint64_t passed = random.Below(std::ranges::count_if(writes, is_barrier) + 1); passed > 0; --passed) {
    first = std::find_if(first, writes.end(), is_barrier) + 1;
  }
  // An append may also overtake the barriers that were not reached, except those of its own file.
  const auto last = oddities.Chance(0.5) ? writes.end() : std::find_if(first, writes.end(), is_barrier);
  std::map<std::string, std::string> tails;
  std::set<std::string> barred;
  for (const Write& write : std::span(first, last)) {
    if (is_barrier(write)) barred.insert(write.file);
    if (!barred.contains(write.file)) tails[write.file] += write.bytes;
  }
  writes.erase(first, writes.end());
  for (const auto& [file, bytes] : tails) {
    const uint64_t kept = random.Chance(0.5) ? random.Below(bytes.size() + 1) : random.Below(2) * bytes.size();
    if (kept > 0 || oddities.Chance(0.5)) writes.push_back({Kind::kAppend, file, bytes.substr(0, kept), 0});
  }
  ReplaceBatch(std::move(writes));
}

void SimulatedDisk::Cover(Time begin) {
  FillBatch();
  covered_ = wanted_;
  began_at_ = begin;
  ends_at_ = begin + sync_time_;
}

}  // namespace manyways
