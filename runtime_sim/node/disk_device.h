#pragma once

#include <cstdint>

#include "runtime_sim/node/input_gate.h"
#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Joins the running member's SimulatedDisk to its node on one side, and to the engine on the other.
class DiskDevice final : public Storage {
 public:
  DiskDevice(const NodeCursor& cursor, InputGate& inputs) : cursor_(cursor), inputs_(inputs) {}

  std::optional<std::string> Read(std::string_view file, uint64_t offset, uint64_t length) override {
    return disk().Read(file, offset, length);
  }
  std::vector<FileInfo> List() override { return disk().List(); }
  void Write(const internal::DiskWrite& write) override { disk().Add(write); }
  void Sync(uint64_t sync) override;
  DiskGate& gate() override;

  // Executes an Event::Kind::kDevice, by finishing the sync that is under way. Returns false if a `full_disk` or a
  // `failing_disk` makes that sync fail, and the caller must then crash the node.
  [[nodiscard]] bool Wake();
  void SetSyncTime(Duration sync_time);
  void Crash(config::Fault::Crash::Unsynced unsynced);
  // As those of SimulatedDisk. A member that has never used its disk has none made for it.
  void Wipe();
  bool Damage(const config::Fault::DamageDisk& damage, uint64_t key);
  std::optional<std::string> FindDamagedFile() const;

 private:
  SimulatedDisk& disk() const { return cursor_.devices().disk; }
  void RequestWake();

  const NodeCursor& cursor_;
  InputGate& inputs_;
};

}  // namespace manyways
