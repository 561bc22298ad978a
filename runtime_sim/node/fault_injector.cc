#include "runtime_sim/node/fault_injector.h"

#include <optional>
#include <string>
#include <utility>

#include "api/hash.h"

namespace manyways {

void FaultInjector::StartOrCrash(const Event& event) {
  const bool is_crash = event.type == Event::kCrash;
  if (parts_.cursor.state().watched) {
    NodeFaultState& faults = parts_.cursor.faults();
    faults.awaits_start = !is_crash && faults.is_kept_down();
    if (faults.awaits_start) return;
  }
  is_crash ? Crash(config::Fault::Crash::LOST) : Start(event.type);
}

void FaultInjector::Start(uint64_t incarnation) {
  if (parts_.cursor.state().watched && RefuseDamagedDisk()) return;
  parts_.router.ResetNat();
  parts_.cursor.runtime().lifecycle().Start(parts_.cursor.state(), incarnation);
  if (incarnation > 0 && parts_.cursor.state().watched) parts_.triggers.OnRestart();
}

void FaultInjector::Crash(config::Fault::Crash::Unsynced unsynced) {
  parts_.cursor.runtime().lifecycle().Crash(parts_.cursor.state());
  parts_.router.ResetNat();  // A member that has left for good would otherwise keep the memory of its holes.
  parts_.connections.EndLife();
  parts_.streams.EndLife();
  parts_.disk.Crash(unsynced);
  if (!parts_.cursor.state().watched) return;
  parts_.inputs.Clear();
  parts_.processor.Crash();
  parts_.packets.CancelUnsent();
  parts_.cursor.faults().alarms = {};
  parts_.cursor.faults().published_last.clear();
}

void FaultInjector::CrashUntilFaultEnds(config::Fault::Crash::Unsynced unsynced) {
  if (!parts_.cursor.state().running) return;
  parts_.cursor.faults().awaits_start = true;
  Crash(unsynced);
}

void FaultInjector::CrashForFailedSync() {
  NodeFaultState& faults = parts_.cursor.faults();
  const Fault* const failing = faults.active.Find(config::Fault::kFailingDisk);
  faults.stopped_by = failing != nullptr ? config::Fault::kFailingDisk : config::Fault::kFullDisk;
  CrashUntilFaultEnds(failing != nullptr ? failing->config.failing_disk().unsynced() : config::Fault::Crash::TORN);
}

void FaultInjector::WipeDisk() {
  CrashUntilFaultEnds(config::Fault::Crash::LOST);
  parts_.disk.Wipe();
  NodeFaultState& faults = parts_.cursor.faults();
  if (faults.stopped_by == config::Fault::kDamageDisk) faults.stopped_by = config::Fault::KIND_NOT_SET;
}

void FaultInjector::DamageDisk(uint32_t number) {
  const Fault& fault = parts_.cursor.tables().fault_plan[number];
  const uint64_t key = Hash(Hash(fault.key, parts_.cursor.state().member), parts_.cursor.faults().damages++);
  if (parts_.disk.Damage(fault.config.damage_disk(), key)) log_.Note(number, parts_.cursor.clock());
}

bool FaultInjector::RefuseDamagedDisk() {
  const std::optional<std::string> file = parts_.disk.FindDamagedFile();
  if (!file) return false;
  if (parts_.cursor.state().running) Crash(config::Fault::Crash::LOST);
  parts_.cursor.faults().stopped_by = config::Fault::kDamageDisk;
  parts_.cursor.faults().awaits_start = true;
  log_.NoteRefusedStart(*file);
  return true;
}

void FaultInjector::ChangeBuild(const config::Fault& fault) {
  CrashUntilFaultEnds((fault.has_upgrade() ? fault.upgrade() : fault.downgrade()).unsynced());
  parts_.cursor.state().in_child = fault.has_downgrade();
}

void FaultInjector::Begin(uint32_t number) {
  const Fault& fault = parts_.cursor.tables().fault_plan[number];
  const Time now = parts_.cursor.clock();
  if (now >= fault.HealedAt(parts_.cursor.state().member)) return;
  if (fault.last_to_publish && !parts_.cursor.faults().published_last.contains(number)) return;
  if (fault.changes_build() && parts_.cursor.state().in_child == fault.config.has_downgrade()) return;
  if (fault.kind() == config::Fault::kDisconnect) {
    log_.Note(number, now);
    parts_.connections.Disconnect(fault);
    return parts_.streams.Disconnect(fault);
  }
  if (fault.kind() == config::Fault::kReaddress) {
    log_.Note(number, now);
    return parts_.moves.Move(fault);
  }
  if (fault.kind() == config::Fault::kDamageDisk) return DamageDisk(number);

  NodeFaultState& faults = parts_.cursor.faults();
  // A clock fault that is already in force does not jump again. Otherwise a jump that fires a timer could trigger the
  // next jump, without end.
  const bool jumps = fault.kind() == config::Fault::kClock && !faults.active.IsInForce(fault);
  const Time until = faults.active.Begin(number, now);
  log_.Note(number, until);
  parts_.cursor.QueueFaultStep(until, FaultStep::kEnd);
  if (fault.ending) parts_.triggers.ArmEnding(number);
  if (fault.kind() == config::Fault::kCrash) CrashUntilFaultEnds(fault.config.crash().unsynced());
  if (fault.kind() == config::Fault::kWipeDisk) WipeDisk();
  if (fault.changes_build()) ChangeBuild(fault.config);
  if (fault.kind() == config::Fault::kPause || fault.kind() == config::Fault::kClock) parts_.alarms.TakeOver();
  if (jumps) faults.clock.Shift(ToDuration(fault.config.clock().offset()), now);
  AdjustDevices();
}

void FaultInjector::EndDue() {
  NodeFaultState& faults = parts_.cursor.faults();
  const Time now = parts_.cursor.clock();
  const bool was_paused = faults.is_paused();
  faults.active.EndThrough(now);
  parts_.packets.FreeHeld();
  if (!faults.active.Has(config::Fault::kClock)) faults.clock.Release(now);
  if (faults.stopped_by != config::Fault::kDamageDisk && !faults.active.Has(faults.stopped_by)) {
    faults.stopped_by = config::Fault::KIND_NOT_SET;
  }
  AdjustDevices();
  if (was_paused && !faults.is_paused()) parts_.cursor.QueueFaultStep(now, FaultStep::kResume);
  // The incarnations of scheduled starts are below 2^32, so these cannot repeat one.
  if (!faults.is_kept_down() && std::exchange(faults.awaits_start, false)) {
    Start((uint64_t{1} << 32) + faults.restarts++);
  }
}

void FaultInjector::EndEarly(uint32_t number) {
  if (!parts_.cursor.faults().active.Expire(number)) return;
  log_.NoteEarlyEnd(number);
  EndDue();
}

// Each step runs one input, so that a fault which the input triggers begins before the next. As on sockets, the timers
// that are due come first, but timers that take time do not keep the other inputs waiting for ever.
void FaultInjector::Resume() {
  NodeFaultState& faults = parts_.cursor.faults();
  if (faults.is_paused() || parts_.inputs.ResumeAfterWork()) return;
  const bool is_inputs_turn = std::exchange(faults.timer_took_time, false) && !parts_.inputs.empty();
  if (!is_inputs_turn && parts_.alarms.RunOneIfDue()) {
    faults.timer_took_time = parts_.cursor.ReadyAt() > parts_.cursor.clock();
  } else {
    if (parts_.inputs.empty()) return parts_.alarms.RequestWake();
    if (const std::optional<HeldInput> input = parts_.inputs.ReleaseOne()) {
      if (input->kind == HeldInput::Kind::kBreak) parts_.connections.BreakIfDoomed(input->from);
      if (input->kind == HeldInput::Kind::kUnreadBytes) parts_.connections.Read(input->from);
      if (input->kind == HeldInput::Kind::kStreamNews) parts_.streams.Resume(input->count);
    }
  }
  if (!parts_.inputs.ResumeAfterWork()) parts_.cursor.QueueFaultStep(parts_.cursor.clock(), FaultStep::kResume);
}

void FaultInjector::AdjustDevices() {
  NodeCursor& cursor = parts_.cursor;
  NodeFaultState& faults = cursor.faults();
  faults.clock.SetDrift(faults.active.Drift(), cursor.clock());
  cursor.MoveTo(cursor.index(), cursor.clock());  // The node's own time may have changed.
  parts_.alarms.RequestWake();
  parts_.disk.SetSyncTime(faults.active.SyncTime(cursor.usual_sync_time()));
}

}  // namespace manyways
