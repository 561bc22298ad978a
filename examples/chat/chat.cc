// A chat room for any program that can write lines to a TCP port, such as nc.

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "api/manyways.h"
#include "examples/chat/chat.pb.h"

namespace chat {
namespace {

using namespace std::chrono_literals;
using manyways::ByteStream;
using manyways::Task;

constexpr size_t kLongestLine = 1000;

const manyways::Counter kHeard("lines_heard");

uint16_t Port() { return static_cast<uint16_t>(manyways::Node::Params<ChatParams>().port()); }

// Written with a task for each guest.
class Room : public manyways::Node {
 public:
  void OnStart() override {
    ByteStream::Serve(Port(), [this](ByteStream guest) { return Host(guest); });
    Log() << "the room is open on port " << Port();
  }

 private:
  Task<> Host(ByteStream guest) {
    const std::string name = "guest " + std::to_string(++guests_ever_);
    co_await guest.Write("you are " + name + "\n");
    guests_.insert(guest);
    while (true) {
      std::optional<std::string> line = co_await guest.ReadUntil("\n", kLongestLine);
      if (!line) break;
      if (line->ends_with('\r')) line->pop_back();
      TellOthers(guest, name + ": " + *line + "\n");
    }
    guests_.erase(guest);
  }

  // A guest who does not read is thrown out, and so cannot hold up the others.
  void TellOthers(ByteStream speaker, const std::string& line) {
    for (const ByteStream guest : guests_) {
      if (guest != speaker && !guest.TryWrite(line)) guest.Reset();
    }
  }

  std::set<ByteStream> guests_;
  uint64_t guests_ever_ = 0;
};

// Written with handlers.
class Bot : public manyways::Node {
 public:
  void OnStart() override {
    Every(3s, 100ms, [this] {
      if (room_.status() == manyways::StreamStatus::kClosed) room_ = ByteStream::Connect(Members("room")[0], Port());
      if (!room_.TryWrite("hello from " + manyways::ToString(Self()) + "\n")) room_.Reset();
    });
  }

  // The bytes may end anywhere, so an unfinished line stays in the stream.
  void OnStreamBytes(ByteStream room) override {
    for (size_t end = 0; (end = room.Peek().find('\n')) != std::string_view::npos;) {
      if (room.Take(end + 1).starts_with("guest ")) kHeard.Add();
    }
  }

  void OnStreamEnded(ByteStream room) override { room.Close(); }

 private:
  ByteStream room_;
};

}  // namespace
}  // namespace chat

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("chat").SetParams<chat::ChatParams>().AddRole<chat::Room>("room").AddRole<chat::Bot>("bot");
}
