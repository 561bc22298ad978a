#include "runtime_replay/debugger/gdb.h"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "api/internal/call_state.h"
#include "base/errors.h"
#include "base/machine/free_memory.h"
#include "runtime_core/node/stream_table.h"
#include "runtime_core/trace/members_changed.h"

// GdbTrap stores the handler's location here. The gdb commands in RunUnderGdb() read the variable by name.
extern "C" {
std::array<char, 64> manyways_handler = {};
}

[[gnu::noinline]] void ManywaysHandlerHasReturned() { asm volatile(""); }

namespace manyways {
namespace {

using Kind = TraceRecord::Kind;

constexpr const char* kStartedByUs = "MANYWAYS_UNDER_GDB";

// With GCC and Clang, a coroutine's frame begins with a pointer to the function that resumes it.
std::string LocateTask(const internal::Waker& waker) {
  return fmt::format("*{}", *static_cast<void* const*>(waker.frame.address()));
}

std::string LocateAction(TimerTable::Timer* timer) {
  if (timer == nullptr || timer->callback.Message() != 0) return "On";
  if (const auto* const waker = timer->callback.target<internal::Waker>()) return LocateTask(*waker);
  const auto* const timeout = timer->callback.target<internal::CallState::Timeout>();
  if (timeout != nullptr && timeout->call->waiter() != nullptr) return LocateTask(timeout->call->waiter()->waker);
  return fmt::format("*{}", timer->callback.code());
}

std::string LocateStreamHandler(const NodeState& state, const TraceEntry& event) {
  const uint32_t type = event.record.type;
  StreamId id{};
  uint32_t port = 0;
  internal::Dispatch(StreamMessages(), event.payload.payload(), [&](const auto& news) {
    id = StreamId{news.stream()};
    if constexpr (requires { news.listening_port(); }) port = news.listening_port();
  });
  size_t slot = 0;
  if (const StreamTable* const table = StreamTable::Find(state.timers, slot)) {
    const auto listener = table->listeners.find(static_cast<uint16_t>(port));
    if (listener != table->listeners.end() && listener->second) return fmt::format("*{}", listener->second->code());
    const auto stream = table->streams.find(id);
    if (stream != table->streams.end() && !stream->second.waiters.empty()) {
      return LocateAction(state.timers.Find(stream->second.waiters.back()));
    }
  }
  return type == kWireNumber<StreamOpened>  ? "OnStreamOpened"
         : type == kWireNumber<StreamBytes> ? "OnStreamBytes"
         : type == kWireNumber<StreamEnd>   ? "OnStreamEnded"
         : type == kWireNumber<StreamRoom>  ? "OnStreamRoom"
                                            : "OnStreamFailed";
}

}  // namespace

bool IsUnderDebugger() { return std::getenv(kStartedByUs) != nullptr || OwnStatus("TracerPid:") != 0; }

void RunUnderGdb(std::vector<std::string> command) {
  setenv(kStartedByUs, "1", 1);
  command.front() = std::filesystem::read_symlink("/proc/self/exe");
  command.insert(command.begin(), {"gdb", "--quiet", "-iex", "set debuginfod enabled off", "-ex", "set pagination off",
                                   "-ex", "run", "-ex", R"(eval "tbreak %s", (char *) &manyways_handler)", "-ex",
                                   "tbreak ManywaysHandlerHasReturned", "-ex", "continue", "--args"});
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  execvp(words.front(), words.data());
  throw EnvironmentError(fmt::format("--gdb: cannot run gdb: {}; install it", std::strerror(errno)));
}

void GdbTrap::BeforeEvent(const TraceEntry& event) {
  if (event.event != event_) return;
  LocateHandler(event).copy(manyways_handler.data(), manyways_handler.size() - 1);
  std::raise(SIGTRAP);
}

// gdb matches an unqualified name in every class. That is precise enough, because this node's handler is the next to
// run.
std::string GdbTrap::LocateHandler(const TraceEntry& event) const {
  const TraceRecord& input = event.record;
  const NodeState& state = runtime_->nodes()[input.member];
  const DiskGate* const gate = runtime_->GateOf(input.member);
  if (input.kind == Kind::kStart) return "OnStart";
  if (input.kind == Kind::kBroken) return "OnBroken";
  if (input.kind == Kind::kRoom) return "OnRoom";
  if (input.kind == Kind::kReliable && IsStreamMessage(input.type)) return LocateStreamHandler(state, event);
  if (input.is_message() && IsMembersChanged(input.from, input.type)) return "manyways::MemberChanges::Tell";
  if (input.kind == Kind::kCrash) return "manyways::NodeLifecycle::Destroy";
  if (input.kind == Kind::kTimer) return LocateAction(state.timers.FindByCount(input.count, input.slot));
  if (input.kind == Kind::kSynced)
    return LocateAction(gate != nullptr ? state.timers.Find(gate->first_action()) : nullptr);
  return input.delivery == Delivery::kReply ? LocateAction(state.TimerOfCall(input.call)) : "On";
}

}  // namespace manyways
