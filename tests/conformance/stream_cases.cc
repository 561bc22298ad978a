#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "tests/conformance/cases.h"
#include "tests/conformance/conformance.pb.h"

namespace conformance {
namespace {

using manyways::ByteStream;
using manyways::Task;

// Member 0 listens on the port `number`.
constexpr Address kServer = Address::Member(0);
uint16_t Port() { return static_cast<uint16_t>(Node::Params<CaseParams>().number()); }
const std::string& Word() { return Node::Params<CaseParams>().word(); }

std::string Pattern(size_t offset, size_t size) {
  std::string bytes(size, '\0');
  for (size_t i = 0; i < size; ++i) bytes[i] = static_cast<char>((offset + i) % 251);
  return bytes;
}

// Sends back what it gets, and a last word after the end of that.
class Mirror : public Node {
 public:
  void OnStart() override {
    ByteStream::Serve(Port(), [](ByteStream stream) -> Task<> {
      while (true) {
        const std::optional<std::string> bytes = co_await stream.Read();
        if (!bytes) break;
        co_await stream.Write(*bytes);
      }
      Log() << stream.status();
      co_await stream.Write("bye");
    });
  }
};

// Writes as many bytes as `word` says, as fast as the stream takes them, and checks those that come back.
class Pump : public Node {
 public:
  using Messages = MessageList<Letter>;

  void OnStart() override { OnStreamRoom(ByteStream::Connect(kServer, Port())); }
  void OnStreamRoom(ByteStream stream) override {
    while (written_ < total_) {
      const size_t size = std::min(total_ - written_, size_t{1} << writes_ % 18);
      if (!stream.HasRoom() || !stream.TryWrite(Pattern(written_, size))) return;
      written_ += size;
      ++writes_;
    }
    stream.CloseForWriting();
    if (stream.TryWrite("x")) Log() << "wrote after the end";
  }
  void OnStreamBytes(ByteStream stream) override { received_ += stream.Take(); }
  void OnStreamEnded(ByteStream stream) override {
    Log() << (received_ == Pattern(0, total_) + "bye" ? "all came back" : "got " + received_.substr(0, 40));
    stream.Close();
  }
  void OnStreamFailed(ByteStream stream) override { Log() << stream.status(); }
  void On(Address /*from*/, const Letter& /*question*/) {
    Log() << (written_ < total_ ? "held back" : "not held back");
  }

 private:
  size_t total_ = std::stoul(Word());
  size_t written_ = 0;
  size_t writes_ = 0;
  std::string received_;
};

// Reads nothing for a while after the first bytes, and then counts them all.
class Dawdler : public Node {
 public:
  void OnStart() override {
    ByteStream::Serve(Port(), [](ByteStream stream) -> Task<> {
      co_await stream.Read(1);
      co_await Sleep(100ms);
      Log() << (stream.Peek().size() <= 10'000 + (128 << 10) ? "few unread" : "many unread");
      Send(Address::Member(1), Letter());
      co_await Sleep(20ms);
      size_t count = 1;
      while (true) {
        const std::optional<std::string> bytes = co_await stream.Read();
        if (!bytes) break;
        count += bytes->size();
      }
      co_await stream.Write(std::to_string(count));
    });
  }
};

// Treats each stream as `word` says.
class Doorman : public Node {
 public:
  void OnStart() override { ByteStream::Listen(Port()); }
  void OnStreamOpened(ByteStream stream) override {
    const manyways::Endpoint caller = stream.peer();
    if (stream.listening_port() != Port() || caller.ip != EndpointOf(Address::Member(1)).ip) Log() << "odd ends";
    if (Word() == "stop") ByteStream::StopListening(Port());
  }
  void OnStreamBytes(ByteStream stream) override {
    if (stream.Take().find('!') == std::string::npos) return;
    if (Word() == "sync") manyways::Disk::Append("file", "x");
    if (Word() == "sync") manyways::Disk::Sync([] { Log() << "synced"; });
    if (Word() == "reset") stream.Reset();
    if (!stream.TryWrite("1234ab\r\ncd") && Word() != "reset") Log() << "no room";
    if (Word() == "close" || Word() == "sync") stream.Close();
  }
};

// Knocks, and tells what it gets. With the word "close" it then goes on writing.
class Visitor : public Node {
 public:
  void OnStart() override {
    // A second visitor comes later than the first.
    After((Self().member() - 1) * 100ms, [] { return Visit(); });
  }

 private:
  static Task<> Visit() {
    const ByteStream stream = co_await ByteStream::Open(Word() == "nowhere" ? Address() : kServer, Port());
    if (stream.is_open() && stream.peer().port != Port()) Log() << "odd ends";
    co_await stream.Write("knock!");
    const std::optional<std::string> head = co_await stream.ReadExactly(4);
    const std::optional<std::string> line = co_await stream.ReadUntil("\r\n", 10);
    if (head && line) Log() << *head << ' ' << *line;
    const std::optional<std::string> too_much = co_await stream.ReadExactly(3);
    Log() << too_much.value_or("") << stream.status();
    if (Word() != "close") co_return;
    while (stream.TryWrite("anybody?")) co_await Sleep(50ms);
    Log() << stream.status();
    stream.Close();
    Log() << stream.status();
  }
};

// Writes two-byte words, and tells whether the other end has read any of them in parts, or together.
class Stutterer : public Node {
 public:
  void OnStart() override {
    if (Self() == kServer) return ByteStream::Listen(Port());
    Every(2ms, [stream = ByteStream::Connect(kServer, Port())] {
      if (!stream.TryWrite("ab") || !stream.TryWrite("ab")) Log() << "no room";
    });
  }
  void OnStreamBytes(ByteStream stream) override {
    const size_t size = stream.Take().size();
    if (size % 2 != 0 && !std::exchange(has_cut_, true)) Log() << "cut";
    if (size > 2 && !std::exchange(has_joined_, true)) Log() << "joined";
  }

 private:
  bool has_cut_ = false;
  bool has_joined_ = false;
};

}  // namespace

void AddStreamCases(Protocol& protocol) {
  protocol.AddRole<Mirror>("stream_mirror")
      .AddRole<Pump>("stream_pump")
      .AddRole<Dawdler>("stream_dawdler")
      .AddRole<Doorman>("stream_doorman")
      .AddRole<Visitor>("stream_visitor")
      .AddRole<Stutterer>("stream_stutterer");
}

}  // namespace conformance
