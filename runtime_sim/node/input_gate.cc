#include "runtime_sim/node/input_gate.h"

#include <utility>

namespace manyways {

bool InputGate::IsClosed() const {
  const NodeState& state = cursor_.state();
  return state.watched && state.running &&
         (cursor_.faults().is_paused() || cursor_.ReadyAt() > cursor_.clock() || !empty());
}

bool InputGate::ResumeAfterWork() {
  const Time ready_at = cursor_.ReadyAt();
  if (ready_at == cursor_.clock()) return false;
  if (std::exchange(cursor_.faults().resumes_at, ready_at) != ready_at)
    cursor_.QueueFaultStep(ready_at, FaultStep::kResume);
  return true;
}

void InputGate::Hold(HeldInput input) {
  cursor_.faults().inputs.push_back(std::move(input));
  ResumeAfterWork();
}

void InputGate::Receive(const Arrival& arrival) {
  if (!IsClosed()) return cursor_.runtime().receiver().Receive(cursor_.state(), arrival);
  cursor_.faults().input_bytes += ConnectionRules::kBytesAroundMessage + arrival.payload.size;
  Hold({HeldInput::Kind::kMessage, arrival.from, arrival.count, {arrival.payload.type, arrival.payload.view()}});
}

void InputGate::OfferRoom(Address peer) {
  if (!IsClosed()) return cursor_.runtime().connections().OfferRoom(cursor_.state(), peer);
  Hold({HeldInput::Kind::kRoom, {peer}});
}

void InputGate::Synced(uint64_t sync) {
  if (!IsClosed()) return cursor_.runtime().disk().Synced(cursor_.state(), sync);
  Hold({.kind = HeldInput::Kind::kSynced, .count = sync});
}

bool InputGate::HoldBreak(Address peer) {
  if (!IsClosed() || (!cursor_.faults().is_paused() && cursor_.ReadyAt() == cursor_.clock())) return false;
  Hold({HeldInput::Kind::kBreak, {peer}});
  return true;
}

bool InputGate::HoldStreamNews(uint64_t name) {
  if (!IsClosed()) return false;
  Hold({.kind = HeldInput::Kind::kStreamNews, .count = name});
  return true;
}

std::optional<HeldInput> InputGate::ReleaseOne() {
  NodeFaultState& faults = cursor_.faults();
  HeldInput input = std::move(faults.inputs.front());
  faults.inputs.pop_front();
  NodeRuntime& runtime = cursor_.runtime();
  switch (input.kind) {
    case HeldInput::Kind::kMessage:
      faults.input_bytes -= ConnectionRules::kBytesAroundMessage + input.payload.payload().size;
      runtime.receiver().Receive(cursor_.state(), {input.from, 0, input.count, input.payload.payload()});
      break;
    case HeldInput::Kind::kRoom:
      runtime.connections().OfferRoom(cursor_.state(), input.from);
      break;
    case HeldInput::Kind::kSynced:
      runtime.disk().Synced(cursor_.state(), input.count);
      break;
    case HeldInput::Kind::kBreak:
    case HeldInput::Kind::kStreamNews:
    case HeldInput::Kind::kUnreadBytes:
      return input;
  }
  return std::nullopt;
}

void InputGate::Clear() {
  cursor_.faults().inputs.clear();
  cursor_.faults().input_bytes = 0;
}

}  // namespace manyways
