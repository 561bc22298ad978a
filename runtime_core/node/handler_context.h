#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "api/internal/context.h"
#include "api/internal/specs.h"
#include "base/memory/pool.h"
#include "runtime_core/node/child_port.h"
#include "runtime_core/node/digest.h"
#include "runtime_core/node/member_changes.h"
#include "runtime_core/node/node_table.h"
#include "runtime_core/node/ports.h"
#include "runtime_core/node/recorder.h"
#include "runtime_core/node/run_counters.h"
#include "runtime_core/observing/journal.h"
#include "runtime_core/observing/samples.h"
#include "runtime_core/observing/summary.h"
#include "runtime_core/scenario/roster.h"

namespace manyways {

// What all parts of a NodeRuntime share: which node is running and at what time, and where its counts, records and
// facts go. It is also the object that the API finds through its thread-local pointer.
class HandlerContext final : public internal::NodeContext {
 public:
  HandlerContext(const Roster& roster, bool with_codec, Arena& arena, const Ports& runtime_ports);

  // Sets the time of the inputs that follow: by the node's own clock, and by the causal clock that observers see.
  void SetTime(Time node_time, Time causal_clock) {
    now = node_time;
    clock_ = causal_clock;
  }
  Time clock() const { return clock_; }
  // The node that is running, or that ran last.
  NodeState& state() const { return static_cast<NodeState&>(*node); }
  const internal::RoleSpec& RoleOf(const NodeState& state) const { return roles_[state.role]; }
  // Null unless the protocol's codec is in use.
  const internal::CodecSpec* codec() const { return codec_; }

  const internal::ProtocolSpec& protocol() const { return protocol_; }
  // The size of a message with its padding.
  uint64_t FullSizeOf(internal::Payload message) const { return message.size + protocol_.PaddingOf(message); }

  // Runs `handler` as the node's response to one input. An exception that escapes it stops the node, and becomes the
  // failure(). Unless is_local_and_unrecorded(), call Admit() first.
  template <typename Handler>
  [[gnu::always_inline]] void Run(NodeState& state, Handler handler) {
    const internal::ContextScope scope(*this);
    node = &state;
    if (state.has_member_changes) [[unlikely]] {
      ShowMemberChanges(state);
    }
    const uint64_t before = state.hash;
    try {
      handler();
    } catch (...) {
      FailWithCurrentException();
    }
    counters.AddToDigest(state.hash - before);
    if (!is_plain_) NoteHandled(state);
  }
  // Runs the protocol's code in the node's context, and ignores all that it does. It throws what `action` throws.
  void RunWithoutEffect(NodeState& state, const std::function<void()>& action);
  // Makes the API answer with the node's MemberChanges until its handler returns. Run() does that by itself, unless the
  // node gets its first changes within the handler.
  [[gnu::noinline]] void ShowMemberChanges(const NodeState& state);
  // Records an input, with its member and times filled in, and returns whether the caller is to Run() it. If the node
  // is in a child, it has run there instead.
  [[nodiscard]] bool Admit(NodeState& state, TraceRecord&& input);
  bool is_local_and_unrecorded(const NodeState& state) const { return !state.in_child && !recorder.is_recording(); }
  // Counts an event, and mixes it into the node's hash.
  void BeginEvent(NodeState& state, digest::Step step, uint64_t detail) {
    counters.CountEvent();
    state.hash = digest::Mix(digest::Mix(state.hash, now), step, detail);
  }
  void CountDrop(Drop cause, uint64_t messages = 1) { counters.CountDrop(clock_, cause, messages); }
  void CountDrop(internal::Dispatched cause);

  // Both stop the running node.
  void Fail(std::string cause);
  [[gnu::noinline]] void FailWithCurrentException();
  // The earliest by time and member. Once there is one, the run should end.
  const std::optional<Summary::Failure>& failure() const { return failure_; }
  std::optional<Summary::Failure> TakeFailure() { return std::exchange(failure_, std::nullopt); }

  // Whether the run has no codec, padding, trace or time series, so that messages may take the inlined path.
  bool is_plain() const { return is_plain_; }
  // Call it when a trace or a time series has been added.
  void UpdateIsPlain();

  void Publish(internal::Payload fact) override;
  bool Strikes(uint32_t fault_point) override;
  std::string SecureBytes(size_t count) override;
  void SpendCpuTime(Duration time) override;
  void Count(uint32_t metric, int64_t amount) override;
  void Record(uint32_t metric, int64_t value) override;
  bool IsLogged(Severity severity) const override;
  void Log(Severity severity, std::source_location place, std::string_view text) override;
  // `line` is the `text` with its time, node and place.
  void AddLogLine(Severity severity, std::string_view text, std::string_view line);

  // The parts use these directly.
  RunCounters counters;
  Recorder recorder;
  Journal journal;
  const Ports ports;
  ChildPort* child = nullptr;  // Required if any node is in a child.
  // If set, it is called before each input is recorded, which is where a checkpoint of the node belongs.
  std::function<void(NodeState& state, TraceRecord::Kind input)> before_recording;
  // Lets a node that is not running publish facts, as one must that is being restored from a checkpoint.
  bool publishes_while_stopped = false;
  // Whether each value of a histogram also goes to the journal.
  bool keeps_samples = false;
  Pool pool;

 private:
  [[gnu::noinline]] void NoteHandled(const NodeState& state);
  void HideMemberChanges();

  const internal::ProtocolSpec& protocol_;
  const internal::RoleSpec* roles_;
  const internal::CodecSpec* codec_;
  bool is_plain_;
  Time clock_;
  // While this is set, it is the `world`, and the context is not plain, so that Run() needs no further test to undo it.
  std::optional<ChangedRoster> changed_roster_;
  size_t slot_of_changes_ = 0;
  std::optional<Summary::Failure> failure_;
  SampleCoder samples_;
};

}  // namespace manyways
