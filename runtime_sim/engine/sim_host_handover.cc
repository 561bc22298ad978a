// How SimHost takes over a node that has run elsewhere.

#include <memory>
#include <utility>

#include "runtime_sim/engine/sim_host.h"

namespace manyways {

// A troubled node has a clock of its own, and alarms that go by it.
void SimHost::Adopt(uint32_t index, Handover& handover) {
  Handover::Member& member = handover.members[index];
  NodeState& state = nodes_[index];
  troubles_[index] = std::make_unique<Trouble>(*plan_, state.member);
  troubles_[index]->restarts = handover.FirstIncarnation();
  if (state.running) troubles_[index]->clock.Set(member.now, handover.time);
  state.troubled = true;
  TurnTo(index, handover.time);

  for (const auto& [file, bytes] : member.files) WriteToDisk({internal::DiskWrite::Kind::kReplace, file, bytes});
  if (!member.files.empty()) devices().disk.Crash(config::Fault::Crash::KEPT, 0);
  if (!state.running) {
    // A node that failed, or whose process died, is still there.
    Destroy(state);
    return;
  }

  // The key stays, because the numbers of pending calls depend on it.
  state.random = RandomStream(state.random.key(), Hash(handover.seed, state.member));
  for (TimerTable::Timer& timer : state.timers.slots()) timer.alarm = timer.id != TimerId{} ? timer.due : Time::max();
  TakeOverAlarms();
  AskForRing();

  for (const auto& [kind, file, bytes, size] : member.writes) WriteToDisk({kind, file, bytes, size});
  if (member.gate) {
    gate() = *std::move(member.gate);
    if (gate().begun() > member.synced) SyncDisk(gate().begun());
  }

  std::set<Address> busy;
  for (const auto& [to, count, message] : member.reliable) {
    TransmitReliably(to, count, message.payload());
    busy.insert(to);
  }
  for (const Address peer : member.awaits_break) BreakConnection(peer);
  for (const Address peer : member.awaits_room) {
    if (busy.contains(peer)) {
      devices().connections.AwaitRoom(peer);
    } else {
      trouble().inputs.push_back({Trouble::Input::Kind::kRoom, {peer}});
    }
  }
  if (!trouble().inputs.empty()) QueueFaultStep(clock(), FaultStep::kResume);
}

}  // namespace manyways
