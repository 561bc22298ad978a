#pragma once

// The interface between the API and the runtimes. Everything that a protocol does ends in one of these calls.

#include <coroutine>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <source_location>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "api/address.h"
#include "api/caller.h"
#include "api/file_info.h"
#include "api/ids.h"
#include "api/internal/callback.h"
#include "api/internal/payload.h"
#include "api/log.h"
#include "api/random.h"
#include "api/stream_status.h"
#include "api/time.h"

namespace manyways::internal {

// What a node or an observer knows of the run. Only the members and their places can change, and only between handlers.
class World {
 public:
  virtual MemberRange MembersOf(std::string_view role) const = 0;
  virtual std::span<const Address> MembersNear(Address member) const = 0;
  virtual uint64_t KeyOf(Address member) const = 0;
  virtual std::span<const KeyedMember> MembersByKey() const = 0;
  virtual Endpoint EndpointOf(Address address) const = 0;
  virtual Address AddressOf(const Endpoint& endpoint) const = 0;

  uint64_t seed = 0;
  MemberRange members;
  uint32_t population = 0;
  const google::protobuf::Message* params = nullptr;
  uint32_t params_type = 0;  // The kWireNumber of the parameters' type.
  uint32_t max_message_bytes = 0;
  Time healed_at;
  std::span<const uint32_t> broken_members;  // In ascending order.

 protected:
  ~World() = default;
};

// The part of a node's runtime state that the API reads directly, without a virtual call.
struct NodeIdentity {
  RandomStream random;
  uint32_t member = 0;
};

// The runtime services for the node or observer that is running on this thread.
class Context {
 public:
  virtual void Count(uint32_t metric, int64_t amount) = 0;
  virtual void Record(uint32_t metric, int64_t value) = 0;
  virtual bool IsLogged(Severity severity) const = 0;
  virtual void Log(Severity severity, std::source_location place, std::string_view text) = 0;

  Time now;
  const World* world = nullptr;
  NodeIdentity* node = nullptr;  // Null in an ObserverContext, and set in a NodeContext.

 protected:
  ~Context() = default;
};

class CallState;

// The state of a spawned task while it runs. A running task may spawn another, so these form a stack.
struct RunningTask {
  TaskId id;
  RunningTask* outer;
  bool over = false;  // Whether the task has returned or was cancelled.
  std::exception_ptr exception = nullptr;
};

struct DiskWrite {
  // The values are part of every digest.
  enum class Kind : uint8_t { kAppend, kReplace, kRemove, kTruncate };

  Kind kind;
  std::string_view file;
  std::string_view bytes = {};
  uint64_t size = 0;  // For kTruncate, the new size of the file.
};

// Each of the next seven interfaces is one area of the API. A separate part of the runtime implements each.

class DatagramApi {
 public:
  virtual void Send(const Caller& to, Payload message) = 0;

 protected:
  ~DatagramApi() = default;
};

class ConnectionApi {
 public:
  virtual bool Send(const Caller& to, Payload message) = 0;
  virtual bool HasRoom(Address peer) = 0;
  // Reports that the reply which a handler returned was not sent, because the queue was full.
  virtual void NoteUnsentReply(const Caller& caller) = 0;

 protected:
  ~ConnectionApi() = default;
};

class StreamApi {
 public:
  struct View {
    StreamStatus status = StreamStatus::kClosed;
    bool is_writable = false;  // Whether a write can succeed, now or once there is room.
    uint16_t listening_port = 0;
    Endpoint peer = {};
    std::string_view unread = {};
  };

  // If there is an `on_accepted`, each accepted stream belongs to tasks, and is its LatestAccepted() while it runs.
  virtual void Listen(uint16_t port, std::optional<Callback> on_accepted) = 0;
  virtual StreamId LatestAccepted() = 0;
  virtual void StopListening(uint16_t port) = 0;
  virtual StreamId Connect(Address to, uint16_t port) = 0;
  virtual View Inspect(StreamId stream) = 0;
  virtual std::string Take(StreamId stream, size_t most) = 0;
  virtual bool HasRoom(StreamId stream) = 0;
  virtual bool Write(StreamId stream, std::string_view bytes) = 0;
  virtual void CloseForWriting(StreamId stream) = 0;
  virtual void Close(StreamId stream, bool resets) = 0;
  virtual void GiveToTasks(StreamId stream) = 0;
  // Runs `action` when anything next happens to the stream. Cancelling the timer that it returns prevents that.
  virtual TimerId AwaitChange(StreamId stream, Callback action) = 0;

 protected:
  ~StreamApi() = default;
};

class CallApi {
 public:
  // Sends the request, and sets a timer whose callback is a CallState::Timeout.
  virtual TimerId Begin(Address to, bool reliable, Payload request, Duration timeout, CallState& call) = 0;
  // Reports that the state of the call with this timer has moved to `call`.
  virtual void Move(TimerId timer, CallState& call) = 0;

 protected:
  ~CallApi() = default;
};

class TimerApi {
 public:
  // With a period of zero, the timer fires once.
  virtual TimerId Set(Duration delay, Duration period, Callback callback) = 0;
  virtual bool Cancel(TimerId timer) = 0;
  // Runs the node's own handler for a timer's message.
  virtual void HandleOwn(Payload message) = 0;

 protected:
  ~TimerApi() = default;
};

class DiskApi {
 public:
  virtual std::optional<std::string> Read(std::string_view file, uint64_t offset, uint64_t length) = 0;
  virtual std::vector<FileInfo> List() = 0;
  virtual void Write(const DiskWrite& write, bool before_sending) = 0;
  virtual TimerId Sync(Callback action) = 0;

 protected:
  ~DiskApi() = default;
};

class TaskApi {
 public:
  // Takes ownership of the frame, and runs the task until it first waits.
  virtual TaskId Spawn(std::coroutine_handle<> frame) = 0;
  // Resumes `frame`, which is the task's own frame or that of a coroutine which it awaits.
  virtual void Resume(TaskId task, std::coroutine_handle<> frame) = 0;
  virtual bool Cancel(TaskId task) = 0;
  virtual void* AllocateFrame(size_t size) = 0;
  virtual void FreeFrame(void* frame, size_t size) = 0;

 protected:
  ~TaskApi() = default;
};

class NodeContext : public Context {
 public:
  virtual void Publish(Payload fact) = 0;
  virtual bool Strikes(uint32_t fault_point) = 0;
  virtual std::string SecureBytes(size_t count) = 0;
  virtual void SpendCpuTime(Duration time) = 0;

  DatagramApi* datagrams = nullptr;
  ConnectionApi* connections = nullptr;
  StreamApi* streams = nullptr;
  CallApi* calls = nullptr;
  TimerApi* timers = nullptr;
  DiskApi* disk = nullptr;
  TaskApi* tasks = nullptr;
  RunningTask* running_task = nullptr;

 protected:
  ~NodeContext() = default;
};

class ObserverContext : public Context {
 public:
  virtual int64_t Total(uint32_t counter) const = 0;
  virtual std::optional<Time> DecidedAt(std::string_view property) const = 0;
  virtual void Report(std::string_view name, double value) = 0;
  virtual void Abstain(std::string_view reason) = 0;

 protected:
  ~ObserverContext() = default;
};

inline constinit thread_local Context* current_context = nullptr;

// Throws std::logic_error: the API was called from somewhere other than `where`.
[[noreturn]] void ThrowOutside(const char* where);

inline Context& CurrentContext() {
  if (current_context == nullptr) ThrowOutside("a node's or an observer's handler");
  return *current_context;
}

inline NodeContext& CurrentNode() {
  if (current_context == nullptr || current_context->node == nullptr) ThrowOutside("a node's handler");
  return static_cast<NodeContext&>(*current_context);
}

inline ObserverContext& CurrentObserver() {
  if (current_context == nullptr || current_context->node != nullptr) ThrowOutside("an observer's handler");
  return static_cast<ObserverContext&>(*current_context);
}

// Identifies the point at which a task is suspended, and resumes the task from there.
struct Waker {
  static Waker For(std::coroutine_handle<> frame) {
    const RunningTask* const running = CurrentNode().running_task;
    if (running == nullptr) ThrowOutside("a manyways::Task");
    return {frame, running->id};
  }
  void Wake() const { CurrentNode().tasks->Resume(task, frame); }
  void operator()() const { Wake(); }

  std::coroutine_handle<> frame;
  TaskId task;
};

// The callback of a timer that delivers a message to the node that set it.
template <typename M>
struct OwnMessage {
  void operator()() const { CurrentNode().timers->HandleOwn(Encode(message).payload()); }
  uint32_t Message(PayloadCopy* copy) const {
    if (copy != nullptr) copy->Assign(kWireNumber<M>, Encode(message).payload().view());
    return kWireNumber<M>;
  }

  M message;
};

// Makes a context the current one for a scope.
class ContextScope {
 public:
  explicit ContextScope(Context& context) : outer_(current_context) { current_context = &context; }
  ContextScope(const ContextScope&) = delete;
  ContextScope& operator=(const ContextScope&) = delete;
  ~ContextScope() { current_context = outer_; }

 private:
  Context* outer_;
};

[[noreturn]] void ThrowWrongParams(std::string_view type);

template <ProtobufMessage P>
const P& ParamsOf(const World& world) {
  if (world.params_type != kWireNumber<P>) ThrowWrongParams(WireName<P>());
  return static_cast<const P&>(*world.params);
}

}  // namespace manyways::internal
