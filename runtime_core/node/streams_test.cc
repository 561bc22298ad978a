#include "runtime_core/node/fake_runtime.h"

namespace manyways {
namespace {

class StreamsTest : public FakeRuntime {
 protected:
  ByteStream Connected() {
    ByteStream stream;
    Act([&] { stream = ByteStream::Connect(kPeer, 80); });
    runtime_.stream_inputs().Open(state_, {stream.id(), kPeer}, 0, {});
    return stream;
  }
  void Bring(ByteStream stream, std::string_view bytes) {
    runtime_.stream_inputs().Receive(state_, {stream.id(), kPeer}, bytes);
  }
};

Task<> NoteLines(ByteStream stream, size_t most, std::vector<std::string>* seen) {
  while (true) {
    const std::optional<std::string> line = co_await stream.ReadUntil("\r\n", most);
    seen->push_back(line.value_or("none"));
    if (!line) co_return;
  }
}

TEST_F(StreamsTest, BytesThatWaitForTheDiskOutliveABreakOfTheConnectionToTheSamePeer) {
  const ByteStream stream = Connected();
  Act([&] {
    Disk::Append("log", "x");
    EXPECT_TRUE(Node::SendReliably(kPeer, Number{}));
    EXPECT_TRUE(stream.TryWrite("held"));
    stream.Close();
  });
  runtime_.connections().Broken(state_, kPeer);
  EXPECT_THAT(stream_requests_, ElementsAre("connect 80"));
  runtime_.disk().Synced(state_, 1);
  EXPECT_THAT(stream_requests_, ElementsAre("connect 80", "held", "close"));
  EXPECT_THAT(sent_, IsEmpty());
}

TEST_F(StreamsTest, ALineIsTheSameWhereverItsBytesAreCutAndItsLimitLeavesOutTheDelimiter) {
  const std::string bytes = "a\nb\r\n\r\nabc\r\nabcd\r\n";
  for (size_t cut = 1; cut < bytes.size(); ++cut) {
    const ByteStream stream = Connected();
    seen().clear();
    Act([&] { Node::Spawn(NoteLines(stream, 3, &seen())); });
    Bring(stream, bytes.substr(0, cut));
    Bring(stream, bytes.substr(cut));
    EXPECT_THAT(seen(), ElementsAre("a\nb", "", "abc", "none")) << cut;
  }
}

TEST_F(StreamsTest, ClosingAStreamWakesItsReaderOnlyAfterTheHandler) {
  const ByteStream stream = Connected();
  Act([&] { Node::Spawn(NoteLines(stream, 3, &seen())); });
  Act([&] { stream.Reset(); });
  EXPECT_THAT(seen(), IsEmpty());
  Ring(alarms_.back());
  EXPECT_THAT(seen(), ElementsAre("none"));
}

TEST_F(StreamsTest, AReaderThatWasCancelledLeavesNothingToWake) {
  const ByteStream stream = Connected();
  Act([&] {
    Node::Cancel(Node::Spawn(NoteLines(stream, 3, &seen())));
    stream.Close();
  });
  EXPECT_THAT(alarms_, IsEmpty());
}

TEST_F(StreamsTest, APortIsNotZeroAndIsListenedOnOnce) {
  Act([] {
    EXPECT_THROW(ByteStream::Listen(0), std::invalid_argument);
    ByteStream::Listen(80);
    EXPECT_THROW(ByteStream::Listen(80), std::invalid_argument);
    ByteStream::StopListening(80);
    ByteStream::StopListening(80);
    ByteStream::Listen(80);
  });
  EXPECT_THAT(stream_requests_, ElementsAre("listen 80", "stop 80", "listen 80"));
}

}  // namespace
}  // namespace manyways
