#pragma once

// The interfaces that a runtime implements for NodeRuntime. Every method concerns the node whose handler is running.
// None of them may run a handler: a runtime reports what comes of a request later, as a new input.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/damaged_file.h"
#include "api/internal/context.h"

namespace manyways {

class DiskGate;

// A message at its receiver. With a codec, a datagram's payload is what the wire carried, and has no type.
struct Arrival {
  Caller from;
  uint64_t incarnation;  // The sender's, where its count alone does not identify the message. Otherwise zero.
  uint64_t count;
  internal::Payload payload;
};

class DatagramTransport {
 public:
  // `count` distinguishes the datagram from the member's other messages.
  virtual void Transmit(const Caller& to, uint64_t count, internal::Payload payload) = 0;

 protected:
  ~DatagramTransport() = default;
};

class ConnectionTransport {
 public:
  // `held_bytes` wait at the disk gate, and count as queued. After returning false, the runtime must later call
  // NodeConnections::Room() or NodeConnections::Broken().
  virtual bool QueueHasRoom(Address peer, uint64_t held_bytes) = 0;
  virtual void TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) = 0;
  // Drops the queue, and everything that is sent until the runtime has called NodeConnections::Broken().
  virtual void BreakConnection(Address peer) = 0;

 protected:
  ~ConnectionTransport() = default;
};

// The runtime reports what happens to a stream through StreamInputs. Each `count` is that of the node's message which
// stands for the request. A request for a stream that has failed must be ignored.
class StreamTransport {
 public:
  virtual void Listen(uint16_t port) = 0;
  virtual void StopListening(uint16_t port) = 0;
  virtual void Connect(StreamId stream, Address to, uint16_t port, uint64_t count) = 0;
  // `held_bytes` wait at the disk gate, and count as unsent. After returning false, the runtime must later call
  // StreamInputs::OfferRoom() or StreamInputs::Fail().
  virtual bool StreamHasRoom(StreamId stream, uint64_t held_bytes) = 0;
  virtual void Write(StreamId stream, std::string_view bytes, uint64_t count) = 0;
  // The node has taken this many of the bytes that the runtime has delivered.
  virtual void NoteTaken(StreamId stream, uint64_t bytes) = 0;
  virtual void CloseForWriting(StreamId stream, uint64_t count) = 0;
  // The runtime reports nothing more of the stream.
  virtual void Close(StreamId stream, bool resets, uint64_t count) = 0;

 protected:
  ~StreamTransport() = default;
};

class AlarmClock {
 public:
  // Asks for a call of NodeTimers::Alarm() at `time`. One node's alarms must come in the order (time, id).
  virtual void SetAlarm(Time time, TimerId id) = 0;

 protected:
  ~AlarmClock() = default;
};

class Storage {
 public:
  virtual std::optional<std::string> Read(std::string_view file, uint64_t offset, uint64_t length) = 0;
  virtual std::vector<FileInfo> List() = 0;
  virtual void Write(const internal::DiskWrite& write) = 0;
  // Asks for a call of DiskAccess::Synced() once all earlier writes are durable.
  virtual void Sync(uint64_t sync) = 0;
  // The runtime stores the gate beside the disk, and must make a new one for each life of the node.
  virtual DiskGate& gate() = 0;
  // Reports a DamagedFile that the node did not catch. The node then fails.
  virtual void NoteDamage(const DamagedFile& /*damage*/) {}

 protected:
  ~Storage() = default;
};

class EntropySource {
 public:
  virtual std::string DrawSecureBytes(size_t count) = 0;

 protected:
  ~EntropySource() = default;
};

// Answers FaultPoint::Strikes().
class FaultPointSource {
 public:
  virtual bool PointStrikes(uint32_t point) = 0;
  // Returns the points for which the next PointStrikes() would return true, if the runtime can tell. It changes
  // nothing.
  virtual std::optional<std::vector<uint32_t>> ForecastPoints() { return std::nullopt; }

 protected:
  ~FaultPointSource() = default;
};

// A running node learns of changes from a MembersChanged message. A node that starts later asks here.
class MemberSource {
 public:
  // Returns an encoded MembersChanged, or nothing if the members are as the Roster has them.
  virtual std::optional<std::string> MemberChangesSoFar() = 0;

 protected:
  ~MemberSource() = default;
};

class Processor {
 public:
  // Keeps the node busy for `time`, which is positive, after the work that it has already declared.
  virtual void Spend(Duration time) = 0;

 protected:
  ~Processor() = default;
};

// Is told what the nodes do whose NodeState::watched is set. `type` is the wire number of a message, and `bytes` its
// size with any padding.
class ActivityListener {
 public:
  virtual void OnSend(uint32_t type, uint64_t bytes) = 0;
  virtual void OnReceive(uint32_t type, uint64_t bytes) = 0;
  virtual void OnPublish(internal::Payload fact) = 0;

 protected:
  ~ActivityListener() = default;
};

// Everything that a runtime supplies. The objects must outlive the NodeRuntime.
struct Ports {
  DatagramTransport& datagrams;
  ConnectionTransport& connections;
  StreamTransport& streams;
  AlarmClock& alarms;
  Storage& storage;
  EntropySource* entropy = nullptr;          // Without one, secure bytes follow from the seed.
  FaultPointSource* fault_points = nullptr;  // Without one, no fault point strikes.
  ActivityListener* listener = nullptr;      // Required if any node is watched.
  // Whether the causal clock is the true time. If so, a log line is marked when the node's own clock differs from it.
  bool knows_true_time = true;
  MemberSource* members = nullptr;  // Without one, every life begins with the Roster's members.
  Processor* processor = nullptr;   // Without one, work takes no time.
};

}  // namespace manyways
