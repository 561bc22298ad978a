#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "api/hash.h"
#include "api/internal/payload.h"
#include "runtime_core/trace/header.pb.h"
#include "runtime_core/trace/output.h"
#include "runtime_core/trace/record.h"

namespace manyways {

// One step of a recorded run. It is an event (an input, together with everything that the trace records about its
// handler), a checkpoint, a fault, a gap, or the death or end of a process.
struct TraceEntry {
  // A TraceRecord of the kind kValue.
  struct Value {
    uint32_t question;
    uint64_t count;
    std::string bytes;
  };

  // A TraceRecord of the kind kFact or kLog.
  struct Remark {
    bool is_fact;
    uint32_t type;
    std::string bytes;
  };

  bool is(TraceRecord::Kind kind) const { return record.kind == kind; }
  bool is_event() const { return record.is_input(); }
  // Whether this is the start of a life that a simulation ran on the build that --previous named.
  bool starts_previous_build() const {
    return !values.empty() && values.front().question == static_cast<uint32_t>(TraceRecord::Question::kPreviousBuild);
  }
  std::string_view bytes() const { return payload.payload().view(); }
  // Returns a copy of `record` whose `bytes` point into this entry's payload.
  TraceRecord Whole() const {
    TraceRecord whole = record;
    whole.bytes = bytes();
    return whole;
  }

  TraceRecord record;  // `record.bytes` is empty. The bytes are in `payload`.
  internal::PayloadCopy payload;
  // The event's number in the run, counted from 1. An entry that is not an event has the number of the last event
  // before it.
  uint64_t event = 0;
  uint32_t process = 0;
  bool is_hosts_last = false;

  // The remaining fields are set only for an event.
  std::vector<Value> values;
  std::vector<Remark> remarks;
  std::optional<uint64_t> outcome;  // Missing if the process died in the handler.
  std::string outputs;
  std::optional<Duration> cpu_time;  // That of the process so far. Only some events on sockets have it.
};

// Computes an identifier for a message that is the same at its sender and at its receiver. Different lives of a sender
// may produce the same identifier, so a receipt belongs to the most recent send that has its identifier.
class MessageIds {
 public:
  explicit MessageIds(const trace::Header& header) : by_bytes_(header.codec() && header.runtime() == "net") {}

  // Returns whether a message is identified by a hash of its bytes instead of its sender's count. This is the case for
  // a codec's datagrams on real sockets, which carry no count.
  bool IsIdentifiedByBytes(bool reliable) const { return by_bytes_ && !reliable; }

  // OfSend() requires `output.departs()`. OfReceipt() requires the entry to be a received message.
  uint64_t OfSend(uint32_t sender, const Output& output) const {
    return Name(Address::Member(sender), output.to,
                IsIdentifiedByBytes(output.reliable) ? ~uint64_t{output.type} : output.count);
  }
  uint64_t OfReceipt(const TraceEntry& entry) const {
    const bool by_bytes = IsIdentifiedByBytes(entry.is(TraceRecord::Kind::kReliable));
    return Name(entry.record.from, Address::Member(entry.record.member),
                by_bytes ? ~uint64_t{TagOf(entry.bytes())} : entry.record.count);
  }

 private:
  static uint64_t Name(Address from, Address to, uint64_t tag) { return Hash(Hash(from.bits(), to.bits()), tag); }

  bool by_bytes_;
};

}  // namespace manyways
