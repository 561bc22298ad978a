#include "api/foreign/internal/api_gate.h"

#include <coroutine>
#include <exception>
#include <memory>
#include <utility>

#include "api/foreign/internal/mode.h"
#include "api/foreign/internal/process.h"

namespace manyways::internal::foreign {
namespace {

// Makes a deleter of `destroy`, which runs as hosted code.
template <typename Destroy>
auto InProcess(Process& process, Destroy destroy) {
  return [&process, destroy](auto* object) { process.CleanUp(Callback([&] { destroy(object); })); };
}

// A coroutine that starts when it is first resumed, and never ends.
struct Owner {
  struct promise_type {
    Owner get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    static std::suspend_always initial_suspend() { return {}; }
    static std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    static void unhandled_exception() { std::terminate(); }
  };
  std::coroutine_handle<> frame;
};

template <typename FramePointer>
Owner StartAndKeep(FramePointer task) {
  std::coroutine_handle<>::from_address(task.get()).resume();
  co_await std::suspend_always();
}

// The runtime destroys a task by its outermost frame. This frame goes around the task's, so that the destructors of the
// task's variables are hosted code too.
Owner Own(Process& process, std::coroutine_handle<> task) {
  const auto destroy = InProcess(process, [](void* frame) { std::coroutine_handle<>::from_address(frame).destroy(); });
  return StartAndKeep(std::unique_ptr<void, decltype(destroy)>(task.address(), destroy));
}

}  // namespace

ApiGate::ApiGate(NodeContext& runtime, Process& process)
    : World(*runtime.world), runtime_(runtime), process_(process), connections_(*runtime.connections) {
  now = runtime.now;
  world = this;
  node = runtime.node;
  datagrams = this;
  connections = &connections_;
  streams = this;
  calls = this;
  timers = this;
  disk = this;
  tasks = this;
  running_task = runtime.running_task;
}

Callback ApiGate::Hosted(Callback callback) const {
  if (callback.Message() != 0) return callback;  // It enters through the role's table, and the trace names its type.
  const auto destroy = InProcess(process_, std::default_delete<Callback>());
  std::unique_ptr<Callback, decltype(destroy)> owned(new Callback(std::move(callback)), destroy);
  return Callback([&process = process_, action = std::move(owned)] { process.Run(*action); });
}

void ApiGate::Log(Severity severity, std::source_location place, std::string_view text) {
  const Outside outside;
  if (runtime_.IsLogged(severity)) runtime_.Log(severity, place, text);
}

void ApiGate::Listen(uint16_t port, std::optional<Callback> on_accepted) {
  const Outside outside;
  if (on_accepted) on_accepted = Hosted(*std::move(on_accepted));
  runtime_.streams->Listen(port, std::move(on_accepted));
}

// In each of the rest, the temporary Outside lasts until the runtime's function has returned.

void ApiGate::Count(uint32_t metric, int64_t amount) { return Outside(), runtime_.Count(metric, amount); }
void ApiGate::Record(uint32_t metric, int64_t value) { return Outside(), runtime_.Record(metric, value); }
void ApiGate::Publish(Payload fact) { return Outside(), runtime_.Publish(fact); }
bool ApiGate::Strikes(uint32_t fault_point) { return Outside(), runtime_.Strikes(fault_point); }
std::string ApiGate::SecureBytes(size_t count) { return Outside(), runtime_.SecureBytes(count); }
void ApiGate::SpendCpuTime(Duration time) { return Outside(), runtime_.SpendCpuTime(time); }

bool ApiGate::Connections::Send(const Caller& to, Payload message) { return Outside(), runtime.Send(to, message); }
bool ApiGate::Connections::HasRoom(Address peer) { return Outside(), runtime.HasRoom(peer); }
void ApiGate::Connections::NoteUnsentReply(const Caller& caller) { return Outside(), runtime.NoteUnsentReply(caller); }

MemberRange ApiGate::MembersOf(std::string_view role) const { return Outside(), runtime_.world->MembersOf(role); }
std::span<const Address> ApiGate::MembersNear(Address member) const {
  return Outside(), runtime_.world->MembersNear(member);
}
uint64_t ApiGate::KeyOf(Address member) const { return Outside(), runtime_.world->KeyOf(member); }
std::span<const KeyedMember> ApiGate::MembersByKey() const { return Outside(), runtime_.world->MembersByKey(); }
Endpoint ApiGate::EndpointOf(Address address) const { return Outside(), runtime_.world->EndpointOf(address); }
Address ApiGate::AddressOf(const Endpoint& endpoint) const { return Outside(), runtime_.world->AddressOf(endpoint); }

void ApiGate::Send(const Caller& to, Payload message) { return Outside(), runtime_.datagrams->Send(to, message); }

TimerId ApiGate::Begin(Address to, bool reliable, Payload request, Duration timeout, CallState& call) {
  return Outside(), runtime_.calls->Begin(to, reliable, request, timeout, call);
}
void ApiGate::Move(TimerId timer, CallState& call) { return Outside(), runtime_.calls->Move(timer, call); }

TimerId ApiGate::Set(Duration delay, Duration period, Callback callback) {
  return Outside(), runtime_.timers->Set(delay, period, Hosted(std::move(callback)));
}
bool ApiGate::Cancel(TimerId timer) { return Outside(), runtime_.timers->Cancel(timer); }
void ApiGate::HandleOwn(Payload message) { return Outside(), runtime_.timers->HandleOwn(message); }

std::optional<std::string> ApiGate::Read(std::string_view file, uint64_t offset, uint64_t length) {
  return Outside(), runtime_.disk->Read(file, offset, length);
}
std::vector<FileInfo> ApiGate::List() { return Outside(), runtime_.disk->List(); }
void ApiGate::Write(const DiskWrite& write, bool before_sending) {
  return Outside(), runtime_.disk->Write(write, before_sending);
}
TimerId ApiGate::Sync(Callback action) { return Outside(), runtime_.disk->Sync(Hosted(std::move(action))); }

TaskId ApiGate::Spawn(std::coroutine_handle<> frame) {
  return Outside(), runtime_.tasks->Spawn(Own(process_, frame).frame);
}
void ApiGate::Resume(TaskId task, std::coroutine_handle<> frame) {
  return Outside(), runtime_.tasks->Resume(task, frame);
}
bool ApiGate::Cancel(TaskId task) { return Outside(), runtime_.tasks->Cancel(task); }
void* ApiGate::AllocateFrame(size_t size) { return Outside(), runtime_.tasks->AllocateFrame(size); }
void ApiGate::FreeFrame(void* frame, size_t size) { return Outside(), runtime_.tasks->FreeFrame(frame, size); }

StreamId ApiGate::LatestAccepted() { return Outside(), runtime_.streams->LatestAccepted(); }
void ApiGate::StopListening(uint16_t port) { return Outside(), runtime_.streams->StopListening(port); }
StreamId ApiGate::Connect(Address to, uint16_t port) { return Outside(), runtime_.streams->Connect(to, port); }
StreamApi::View ApiGate::Inspect(StreamId stream) { return Outside(), runtime_.streams->Inspect(stream); }
std::string ApiGate::Take(StreamId stream, size_t most) { return Outside(), runtime_.streams->Take(stream, most); }
bool ApiGate::HasRoom(StreamId stream) { return Outside(), runtime_.streams->HasRoom(stream); }
bool ApiGate::Write(StreamId stream, std::string_view bytes) {
  return Outside(), runtime_.streams->Write(stream, bytes);
}
void ApiGate::CloseForWriting(StreamId stream) { return Outside(), runtime_.streams->CloseForWriting(stream); }
void ApiGate::Close(StreamId stream, bool resets) { return Outside(), runtime_.streams->Close(stream, resets); }
void ApiGate::GiveToTasks(StreamId stream) { return Outside(), runtime_.streams->GiveToTasks(stream); }
TimerId ApiGate::AwaitChange(StreamId stream, Callback action) {
  return Outside(), runtime_.streams->AwaitChange(stream, Hosted(std::move(action)));
}

}  // namespace manyways::internal::foreign
