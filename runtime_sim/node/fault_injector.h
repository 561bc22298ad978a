#pragma once

#include <cstdint>

#include "runtime_sim/node/connection_device.h"
#include "runtime_sim/node/datagram_router.h"
#include "runtime_sim/node/disk_device.h"
#include "runtime_sim/node/fault_log.h"
#include "runtime_sim/node/fault_triggers.h"
#include "runtime_sim/node/input_gate.h"
#include "runtime_sim/node/local_alarms.h"
#include "runtime_sim/node/member_moves.h"
#include "runtime_sim/node/simulated_processor.h"
#include "runtime_sim/node/stream_device.h"

namespace manyways {

// Starts and crashes the running member along with its devices, and begins and ends its faults. A new kind of fault
// takes effect in Begin(), and is undone in EndDue().
class FaultInjector {
 public:
  // What faults act upon.
  struct Targets {
    NodeCursor& cursor;
    LocalAlarms& alarms;
    InputGate& inputs;
    DatagramRouter& router;
    ConnectionDevice& connections;
    StreamDevice& streams;
    MemberMoves& moves;
    DiskDevice& disk;
    PacketFaults& packets;
    FaultTriggers& triggers;
    SimulatedProcessor& processor;
  };

  explicit FaultInjector(const Targets& targets) : parts_(targets), log_(targets.cursor) {}

  // Executes an Event::Kind::kLife. A start that finds the member kept down by a fault waits for that fault's end.
  void StartOrCrash(const Event& event);
  // Crashes a node whose disk is full or failing, and keeps it down until that fault ends. On sockets, too, a write
  // that fails ends the process.
  void CrashForFailedSync();

  // These execute the FaultSteps kBegin, kEnd, kEndEarly and kResume.
  void Begin(uint32_t number);
  void EndDue();
  void EndEarly(uint32_t number);
  void Resume();

  const FaultLog& log() const { return log_; }

 private:
  void Start(uint64_t incarnation);
  void Crash(config::Fault::Crash::Unsynced unsynced);
  // Crashes a running node, and has it start again when the fault ends.
  void CrashUntilFaultEnds(config::Fault::Crash::Unsynced unsynced);
  // A member that is down stays down, and has the other build when it next starts.
  void ChangeBuild(const config::Fault& fault);
  void WipeDisk();
  void DamageDisk(uint32_t number);
  // Keeps a member with a damaged file down, as the socket runtime does. Returns false if it has none.
  bool RefuseDamagedDisk();
  // Sets the clock's rate and the disk's speed by the faults in force.
  void AdjustDevices();

  Targets parts_;
  FaultLog log_;
};

}  // namespace manyways
