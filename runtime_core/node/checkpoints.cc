#include "runtime_core/node/checkpoints.h"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "base/text/printable.h"
#include "runtime_core/node/disk_gate.h"
#include "runtime_core/node/stream_table.h"
#include "runtime_core/observing/current_exception.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/trace/checkpoint.pb.h"
#include "runtime_core/trace/members_changed.h"

namespace manyways {
namespace {

using internal::PayloadCopy;
using trace::Checkpoint;

// Only a replay that carries on as a simulation needs the files, and reading them holds the node up.
constexpr uint64_t kMaxDiskBytes = 16 << 20;

struct RestoredMessage {
  void operator()() const { internal::CurrentNode().timers->HandleOwn(message.payload()); }
  uint32_t Message(PayloadCopy* copy) const {
    if (copy != nullptr) *copy = message;
    return message.payload().type;
  }

  PayloadCopy message;
};

void Store(const PayloadCopy& copy, Checkpoint::Payload& stored) {
  stored.set_type(copy.payload().type);
  stored.set_bytes(copy.payload().bytes, copy.payload().size);
}

void SaveTimers(const TimerTable& timers, Checkpoint& checkpoint) {
  checkpoint.set_timers_set(timers.count());
  for (const uint32_t slot : timers.FreeSlots()) checkpoint.add_free_slots(slot);
  for (const TimerTable::Timer& timer : timers.slots()) {
    if (timer.id == TimerId{}) continue;
    Checkpoint::Timer& saved = *checkpoint.add_timers();
    saved.set_id(static_cast<uint64_t>(timer.id));
    saved.set_due(timer.due.time_since_epoch().count());
    saved.set_period(timer.due == Time::max() ? 0 : timer.period.count());
    PayloadCopy message;
    timer.callback.Message(&message);
    Store(message, *saved.mutable_message());
  }
}

internal::Callback RestoreAction(const Checkpoint::Payload& message) {
  if (message.type() == kWireNumber<MembersChanged>) return MemberChanges::Restore(message.bytes());
  if (message.type() == kWireNumber<SavedStreams>) return internal::Callback(StreamTable::Restore(message.bytes()));
  return internal::Callback(RestoredMessage{{message.type(), message.bytes()}});
}

void RestoreTimers(const Checkpoint& checkpoint, Pool& pool, TimerTable& timers) {
  std::vector<TimerId> pending;
  for (const Checkpoint::Timer& saved : checkpoint.timers()) pending.push_back(TimerId{saved.id()});
  timers.Arrange(pool, checkpoint.timers_set(), pending,
                 std::vector(checkpoint.free_slots().begin(), checkpoint.free_slots().end()));
  for (const Checkpoint::Timer& saved : checkpoint.timers()) {
    TimerTable::Timer& timer = *timers.SlotFor(TimerId{saved.id()});
    timer.callback = RestoreAction(saved.message());
    timer.due = Time(Duration(saved.due()));
    timer.period = Duration(saved.period());
  }
}

void SaveFiles(Storage& storage, Checkpoint& checkpoint) {
  uint64_t room = kMaxDiskBytes;
  for (const FileInfo& file : storage.List()) {
    Checkpoint::File& saved = *checkpoint.mutable_disk()->add_files();
    saved.set_name(file.name);
    saved.set_size(file.size);
    if (file.size > room) continue;
    room -= file.size;
    saved.set_contents(storage.Read(file.name, 0, file.size).value_or(""));
  }
}

}  // namespace

std::string Checkpointer::DescribeState(NodeState& state) {
  std::string text;
  context_.RunWithoutEffect(state, [&] { text = context_.RoleOf(state).node(state.object()).DescribeState(); });
  return text;
}

std::optional<PayloadCopy> Checkpointer::Save(NodeState& state) {
  const internal::RoleSpec& role = context_.RoleOf(state);
  std::optional<PayloadCopy> saved;
  if (role.save == nullptr) return saved;
  context_.RunWithoutEffect(state, [&] {
    if (role.can_save == nullptr || role.can_save(state.object())) role.save(state.object(), saved.emplace());
  });
  return saved;
}

void Checkpointer::RecordIfDue(CheckpointPlan& plan, NodeState& state, TraceRecord::Kind input) {
  if (!plan.IsDue(state.member) || input == TraceRecord::Kind::kCrash) return;
  // A replay can begin at a start as well as at a checkpoint.
  if (input == TraceRecord::Kind::kStart || context_.RoleOf(state).save == nullptr) return plan.NoteDone(state.member);
  Checkpoint checkpoint;
  if (const std::optional<std::string> obstacle = Fill(state, checkpoint)) {
    if (!plan.IsToBeWarnedOf(state.member)) return;
    return Warn(
        fmt::format("node #{} has long gone without a checkpoint, so its replay may need records that are dropped: {}",
                    state.member, *obstacle));
  }
  plan.NoteDone(state.member);
  context_.recorder.Write({.kind = TraceRecord::Kind::kCheckpoint,
                           .member = state.member,
                           .now = context_.now,
                           .clock = context_.clock(),
                           .bytes = checkpoint.SerializeAsString()});
}

std::optional<std::string> Checkpointer::Fill(NodeState& state, Checkpoint& checkpoint) {
  if (state.in_child) return context_.child->Save(context_, state, checkpoint);
  for (const TimerTable::Timer& timer : state.timers.slots()) {
    if (timer.id != TimerId{} && timer.callback.Message() == 0) {
      return "a task or a call waits, tasks serve a port, or a timer's action is no message";
    }
  }
  try {
    const std::optional<PayloadCopy> saved = Save(state);
    if (!saved) return "its CanSave() says no";
    Store(*saved, *checkpoint.mutable_state());
  } catch (...) {
    return "in Save(): " + Printable(DescribeProtocolException());
  }
  checkpoint.set_random_key(state.random.key());
  checkpoint.set_random_draws(state.random.draws());
  checkpoint.set_hash(state.hash);
  checkpoint.set_messages_sent(state.sent);
  SaveTimers(state.timers, checkpoint);
  if (state.uses_disk) {
    context_.ports.storage.gate().SaveTo(checkpoint);
    checkpoint.mutable_disk()->set_is_closed(state.gated);
    SaveFiles(context_.ports.storage, checkpoint);
  }
  if (checkpoint.ByteSizeLong() > kLargestRecordBytes) return "it takes more than 1 GiB";
  return std::nullopt;
}

void Checkpointer::Restore(NodeState& state, const Checkpoint& checkpoint, bool publishes) {
  const internal::RoleSpec& role = context_.RoleOf(state);
  if (role.restore == nullptr || context_.codec() != nullptr) {
    throw std::invalid_argument("this build cannot restore the node");
  }
  lifecycle_.Destroy(state);
  // The timers come first, because the node's constructor may ask about the members.
  RestoreTimers(checkpoint, context_.pool, state.timers);
  size_t slot = 0;
  state.has_member_changes = MemberChanges::Find(state.timers, slot) != nullptr;
  const PayloadCopy saved(checkpoint.state().type(), checkpoint.state().bytes());
  std::string problem = "its state is not of the type that this build saves";
  context_.publishes_while_stopped = publishes;
  try {
    context_.RunWithoutEffect(state, [&] {
      state.constructed = role.restore(state.object(), saved.payload()) == internal::Dispatched::kHandled;
    });
  } catch (...) {
    problem = DescribeProtocolException();
  }
  context_.publishes_while_stopped = false;
  if (!state.constructed) throw std::invalid_argument(problem);

  if (checkpoint.has_disk()) context_.ports.storage.gate() = DiskGate(checkpoint);
  state.gated = checkpoint.disk().is_closed();
  state.uses_disk = checkpoint.has_disk();
  state.random = RandomStream(checkpoint.random_key(), checkpoint.random_draws());
  state.hash = checkpoint.hash();
  state.sent = checkpoint.messages_sent();
  state.running = true;
}

}  // namespace manyways
