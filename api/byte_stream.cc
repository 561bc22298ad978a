#include "api/byte_stream.h"

#include <algorithm>
#include <array>
#include <coroutine>
#include <ostream>
#include <stdexcept>

#include "api/internal/timer_awaiters.h"
#include "api/node.h"

namespace manyways {
namespace {

// Suspends a task until anything happens to a stream.
class StreamChange : public internal::TimerAwaiter {
 public:
  explicit StreamChange(ByteStream stream) : stream_(stream.id()) {}

  void await_suspend(std::coroutine_handle<> frame) {
    Await(internal::CurrentNode().streams->AwaitChange(stream_, Waking(frame)));
  }

 private:
  StreamId stream_;
};

bool MayBringMore(ByteStream stream) {
  return stream.status() == StreamStatus::kConnecting || stream.status() == StreamStatus::kOpen;
}

}  // namespace

std::ostream& operator<<(std::ostream& out, StreamStatus status) {
  constexpr std::array kNames = {"closed", "connecting", "open", "ended", "refused", "reset", "timed out", "too many"};
  return out << kNames.at(static_cast<size_t>(status));
}

void ByteStream::Spawn(Task<> task) { Node::Spawn(std::move(task)); }

Task<ByteStream> ByteStream::Open(Address to, uint16_t port) {
  const ByteStream stream = Connect(to, port);
  // If the task is cancelled while it waits, nobody else has the handle.
  Closer closer{stream.id()};
  api().GiveToTasks(stream.id());
  while (stream.status() == StreamStatus::kConnecting) co_await StreamChange(stream);
  closer.stream = {};
  co_return stream;
}

Task<std::optional<std::string>> ByteStream::ReadSome(ByteStream stream, size_t most) {
  api().GiveToTasks(stream.id());
  while (stream.Peek().empty()) {
    if (!MayBringMore(stream)) co_return std::nullopt;
    co_await StreamChange(stream);
  }
  co_return stream.Take(most);
}

Task<std::optional<std::string>> ByteStream::ReadCount(ByteStream stream, size_t count) {
  api().GiveToTasks(stream.id());
  std::string bytes = stream.Take(count);
  while (bytes.size() < count) {
    if (!MayBringMore(stream)) co_return std::nullopt;
    co_await StreamChange(stream);
    bytes += stream.Take(count - bytes.size());
  }
  co_return bytes;
}

Task<std::optional<std::string>> ByteStream::ReadDelimited(ByteStream stream, std::string delimiter, size_t most) {
  if (delimiter.empty()) throw std::invalid_argument("ReadUntil() needs a delimiter");
  api().GiveToTasks(stream.id());
  std::string bytes;
  while (true) {
    // Each step ends at a byte that could end the delimiter, so nothing is taken that belongs to the next read.
    const std::string_view unread = stream.Peek();
    const size_t candidate = unread.find(delimiter.back());
    bytes += stream.Take(candidate == std::string_view::npos ? unread.size() : candidate + 1);
    const bool is_whole = bytes.ends_with(delimiter);
    const size_t length = bytes.size() - std::min(bytes.size(), delimiter.size() - (is_whole ? 0 : 1));
    if (length > most) co_return std::nullopt;
    if (is_whole) co_return bytes.erase(length);
    if (candidate != std::string_view::npos) continue;
    if (!MayBringMore(stream)) co_return std::nullopt;
    co_await StreamChange(stream);
  }
}

Task<bool> ByteStream::WriteWhenRoom(ByteStream stream, std::string bytes) {
  api().GiveToTasks(stream.id());
  while (!stream.TryWrite(bytes)) {
    if (!api().Inspect(stream.id()).is_writable) co_return false;
    co_await StreamChange(stream);
  }
  co_return true;
}

}  // namespace manyways
