#include "runtime_sim/node/disk_device.h"

#include "runtime_core/scenario/streams.h"

namespace manyways {

void DiskDevice::Sync(uint64_t sync) {
  if (disk().Sync(sync, cursor_.ReadyAt())) RequestWake();
}

DiskGate& DiskDevice::gate() {
  std::optional<DiskGate>& gate = cursor_.devices().gate;
  return gate ? *gate : gate.emplace();
}

bool DiskDevice::Wake() {
  if (disk().ends_at() != cursor_.clock()) return true;  // An earlier life asked for this wake.
  if (cursor_.state().watched) {
    const ActiveFaults& active = cursor_.faults().active;
    if (active.Has(config::Fault::kFullDisk) && disk().NeedsSpace()) return false;
    if (active.Has(config::Fault::kFailingDisk) && disk().HasWrites()) return false;
  }
  const uint64_t done = disk().Finish();
  RequestWake();
  inputs_.Synced(done);
  return true;
}

void DiskDevice::SetSyncTime(Duration sync_time) {
  if (!cursor_.has_devices() && sync_time == cursor_.usual_sync_time()) return;
  if (disk().SetSyncTime(sync_time, cursor_.clock())) RequestWake();
}

void DiskDevice::Crash(config::Fault::Crash::Unsynced unsynced) {
  if (!cursor_.has_devices()) return;
  const uint64_t seed = cursor_.runtime().context().world->seed;
  disk().Crash(unsynced, Hash(StreamKey(seed, Stream::kFaultEffects), cursor_.state().random.key()));
  cursor_.devices().gate.reset();
}

void DiskDevice::Wipe() {
  if (cursor_.has_devices()) disk().Wipe();
}

bool DiskDevice::Damage(const config::Fault::DamageDisk& damage, uint64_t key) {
  return cursor_.has_devices() && disk().Damage(damage, key);
}

std::optional<std::string> DiskDevice::FindDamagedFile() const {
  return cursor_.has_devices() ? disk().FindDamagedFile() : std::nullopt;
}

void DiskDevice::RequestWake() {
  cursor_.Queue(
      {.time = disk().ends_at(), .node = cursor_.index(), .from = Event::kDisk, .kind = Event::Kind::kDevice});
}

}  // namespace manyways
