#pragma once

#include "api/internal/context.h"

namespace manyways::internal::foreign {

class Process;

// The API as hosted code sees it. Each call leaves that code for the runtime's own, which must have the real C library,
// and each callback or task that is handed over is made to enter it again.
class ApiGate final : public NodeContext, World, DatagramApi, CallApi, TimerApi, DiskApi, TaskApi, StreamApi {
 public:
  ApiGate(NodeContext& runtime, Process& process);

  void Count(uint32_t metric, int64_t amount) override;
  void Record(uint32_t metric, int64_t value) override;
  // Lines are put together whatever the flags say, or those would decide the addresses on the node's heap.
  bool IsLogged(Severity /*severity*/) const override { return true; }
  void Log(Severity severity, std::source_location place, std::string_view text) override;
  void Publish(Payload fact) override;
  bool Strikes(uint32_t fault_point) override;
  std::string SecureBytes(size_t count) override;
  void SpendCpuTime(Duration time) override;

 private:
  // Its Send() differs from that of the datagrams only in the result, so one class cannot have both.
  struct Connections final : ConnectionApi {
    explicit Connections(ConnectionApi& runtime_api) : runtime(runtime_api) {}
    bool Send(const Caller& to, Payload message) override;
    bool HasRoom(Address peer) override;
    void NoteUnsentReply(const Caller& caller) override;
    ConnectionApi& runtime;
  };

  MemberRange MembersOf(std::string_view role) const override;
  std::span<const Address> MembersNear(Address member) const override;
  uint64_t KeyOf(Address member) const override;
  std::span<const KeyedMember> MembersByKey() const override;
  Endpoint EndpointOf(Address address) const override;
  Address AddressOf(const Endpoint& endpoint) const override;

  void Send(const Caller& to, Payload message) override;

  TimerId Begin(Address to, bool reliable, Payload request, Duration timeout, CallState& call) override;
  void Move(TimerId timer, CallState& call) override;

  TimerId Set(Duration delay, Duration period, Callback callback) override;
  bool Cancel(TimerId timer) override;
  void HandleOwn(Payload message) override;

  std::optional<std::string> Read(std::string_view file, uint64_t offset, uint64_t length) override;
  std::vector<FileInfo> List() override;
  void Write(const DiskWrite& write, bool before_sending) override;
  TimerId Sync(Callback action) override;

  TaskId Spawn(std::coroutine_handle<> frame) override;
  void Resume(TaskId task, std::coroutine_handle<> frame) override;
  bool Cancel(TaskId task) override;
  void* AllocateFrame(size_t size) override;
  void FreeFrame(void* frame, size_t size) override;

  void Listen(uint16_t port, std::optional<Callback> on_accepted) override;
  StreamId LatestAccepted() override;
  void StopListening(uint16_t port) override;
  StreamId Connect(Address to, uint16_t port) override;
  View Inspect(StreamId stream) override;
  std::string Take(StreamId stream, size_t most) override;
  bool HasRoom(StreamId stream) override;
  bool Write(StreamId stream, std::string_view bytes) override;
  void CloseForWriting(StreamId stream) override;
  void Close(StreamId stream, bool resets) override;
  void GiveToTasks(StreamId stream) override;
  TimerId AwaitChange(StreamId stream, Callback action) override;

  Callback Hosted(Callback callback) const;

  NodeContext& runtime_;
  Process& process_;
  Connections connections_;
};

}  // namespace manyways::internal::foreign
