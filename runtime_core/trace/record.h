#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "api/address.h"
#include "api/caller.h"
#include "api/internal/type_name.h"
#include "api/time.h"

namespace manyways {

// The most `bytes` that a record may have.
inline constexpr size_t kLargestRecordBytes = size_t{1} << 30;

// One entry of a trace. Each input to a node is followed by the values that its handler was given, its facts
// and log lines, and its outcome.
struct TraceRecord {
  // The values are stored in traces.
  enum class Kind : uint8_t {
    kStart = 1,  // incarnation; count: the messages that the member has sent before
    kCrash = 2,
    kMessage = 3,   // from, with its incarnation and count; delivery and call; type and bytes
    kTimer = 4,     // count: which of this life's timers; slot: where the node kept it; type: as in Output
    kOutcome = 5,   // hash: of all that the node has taken in and put out; bytes: Outputs. It has no time or member.
    kLandmark = 6,  // A point where reading can resume after a gap. hash: the process; count: earlier inputs
    kEnd = 7,       // Ends a whole trace. count: events; hash: digest; type: 1 if the run was cut short
    kReliable = 8,  // As kMessage, for one that came over a connection or from the host program.
    kBroken = 9,    // from: the peer whose connection broke
    kRoom = 10,     // from: the peer whose queue has room again
    kSynced = 11,   // count: the last of this life's syncs that is done
    kValue = 12,    // type: a Question; count: how many the handler had asked before; bytes. It has no time or member.
    kCheckpoint = 13,  // bytes: a trace::Checkpoint of the node, from just before its next input
    kFact = 14,        // type and bytes. It has no time or member.
    kLog = 15,         // type: a Severity; bytes: the text. It has no time or member.
    // A simulated fault affects the member. type: a config::FaultKind; slot: its index in the run's fault plan; count:
    // its duration in nanoseconds; bytes: a description for people
    kFault = 16,
    // The last two kinds are never stored. Readers generate them.
    kGap = 128,    // Records are missing here. bytes: which, and why
    kDeath = 129,  // The process died here. bytes: how that is known
  };

  // The queries that a handler can make about the world outside its node. The usual answer is not recorded.
  enum class Question : uint8_t {
    kHasRoom = 1,  // Recorded, without bytes, if the answer is no.
    kRead = 2,     // Recorded if the file exists: the bytes that were read.
    kList = 3,     // Recorded unless the disk is empty: for each file, its name, a space, its size and a newline.
    // Recorded, without bytes, if the fault point fires. Fault points are counted separately from the other questions,
    // so that a build with a new fault point can still replay a deployment's trace.
    kFaultPoint = 4,
    kSecureBytes = 5,  // Always recorded.
    // Asked at a start. It is recorded, and counted, only if the members are no longer as the header has them: a
    // MembersChanged.
    kMembers = 6,
    // No handler asks this. It is the first value of a simulated start on the build that --previous named.
    kPreviousBuild = 16,
  };

  bool is_message() const { return kind == Kind::kMessage || kind == Kind::kReliable; }
  bool is_input() const { return kind <= Kind::kTimer || (kind >= Kind::kReliable && kind <= Kind::kSynced); }
  bool is_remark() const { return kind == Kind::kFact || kind == Kind::kLog; }
  // Whether this record describes the handler of the preceding input.
  bool follows_input() const { return kind == Kind::kOutcome || kind == Kind::kValue || is_remark(); }

  Kind kind{};
  uint32_t member = 0;
  Time now = {};    // What the node's clock read.
  Time clock = {};  // The causal clock, which orders the records of all processes.
  Address from = {};
  Delivery delivery = Delivery::kPlain;
  uint64_t call = 0;
  uint64_t incarnation = 0;
  uint64_t count = 0;
  uint64_t hash = 0;
  uint32_t slot = 0;
  uint32_t type = 0;
  std::string_view bytes = {};
};

// The type of a kFact that no node has published. Its 8 bytes are the nanoseconds for which the thread of a
// process on sockets had run, or had waited for a core, before the input.
inline constexpr uint32_t kCpuTimeType = internal::NumberOfName("manyways.CpuTime");

// A run that is not `whole` was interrupted, or ended by a failure.
constexpr TraceRecord EndRecord(Time now, Time clock, uint64_t events, uint64_t digest, bool whole) {
  return {.kind = TraceRecord::Kind::kEnd,
          .now = now,
          .clock = clock,
          .count = events,
          .hash = digest,
          .type = whole ? 0U : 1U};
}

class CheckpointPlan;

class TraceSink {
 public:
  virtual ~TraceSink() = default;
  virtual void Write(const TraceRecord& record) = 0;
  // Returns null if the sink wants no checkpoints.
  virtual CheckpointPlan* checkpoints() { return nullptr; }
};

}  // namespace manyways
