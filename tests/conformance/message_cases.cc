#include <array>
#include <cstdint>
#include <numeric>
#include <string>

#include "tests/conformance/cases.h"
#include "tests/conformance/conformance.pb.h"

namespace conformance {
namespace {

struct Point {
  int32_t x;
  int32_t y;
  Address owner;
};
struct Knock {};
struct Largest {
  std::array<uint8_t, manyways::kMaxDatagramBytes> bytes;
};
struct Unlisted {};

// A tag and a length take three bytes before the text.
Letter LetterOfSize(size_t bytes) {
  Letter letter;
  letter.set_text(std::string(bytes - 3, 'x'));
  return letter;
}

class Receiver : public Node {
 public:
  using Messages = MessageList<Point, Knock, Largest, Letter>;

  void On(Address from, const Point& point) {
    Log() << "point " << point.x << "," << point.y << " of " << point.owner << " from " << from;
  }
  void On(Address from, const Knock& /*knock*/) { Log() << "knock from " << from; }
  void On(Address /*from*/, const Largest& largest) {
    Log() << "bytes that add up to " << std::accumulate(largest.bytes.begin(), largest.bytes.end(), 0);
  }
  void On(Address /*from*/, const Letter& letter) {
    if (letter.reply_to() == 0) {
      Log() << "letter of " << letter.ByteSizeLong() << " bytes";
      return;
    }
    Log() << "letter " << letter.text() << " " << letter.numbers(0) << " " << letter.numbers(1);
    Send(Address::FromBits(letter.reply_to()), Knock{});
  }
};

Address FirstReceiver() { return Node::Members("receiver")[0]; }

class SendsEachKind : public Receiver {
 public:
  void OnStart() override {
    Letter letter;
    letter.set_text("hello");
    letter.add_numbers(-1);
    letter.add_numbers(int64_t{1} << 40);
    letter.set_reply_to(Self().bits());
    Send(FirstReceiver(), letter);
    Send(FirstReceiver(), Letter());
    Send(FirstReceiver(), Point{.x = 3, .y = -4, .owner = Members()[2]});
    Send(FirstReceiver(), Knock{});
  }
};

struct Parcel : manyways::RawBytes {};

class ExchangesRawBytes : public Node {
 public:
  using Messages = MessageList<manyways::RawBytes, Parcel>;

  void OnStart() override {
    Send(Self(), manyways::RawBytes{std::string("\0\xff", 2)});
    Send(Self(), manyways::RawBytes());
    Send(Self(), manyways::RawBytes{std::string(manyways::kMaxDatagramBytes, '\1')});
    Spawn([]() -> manyways::Task<> {
      const Parcel large{{std::string(5000, 'x')}};
      Log() << "answer " << (co_await CallReliably<manyways::RawBytes>(Self(), large, 1min))->bytes;
    });
  }
  void On(Address /*from*/, const manyways::RawBytes& raw) {
    const auto add = [](int sum, char byte) { return sum + static_cast<uint8_t>(byte); };
    Log() << raw.bytes.size() << " bytes that add up to "
          << std::accumulate(raw.bytes.begin(), raw.bytes.end(), 0, add);
  }
  manyways::RawBytes On(Address /*from*/, const Parcel& parcel) { return {std::to_string(parcel.bytes.size())}; }
};

class KnocksOnReceivers : public Node {
 public:
  void OnStart() override {
    for (const Address receiver : Members("receiver")) Send(receiver, Knock{});
  }
};

class KnocksOnItself : public Receiver {
 public:
  void OnStart() override {
    Send(Self(), Knock{});
    Log() << "sent";
  }
};

class SendsLargest : public Node {
 public:
  void OnStart() override {
    Largest largest{};
    largest.bytes.fill(1);
    largest.bytes.back() = 101;
    Send(FirstReceiver(), largest);
    Send(FirstReceiver(), LetterOfSize(manyways::kMaxDatagramBytes));
  }
};

class SendsOversized : public Node {
 public:
  void OnStart() override { Send(FirstReceiver(), LetterOfSize(manyways::kMaxDatagramBytes + 1)); }
};

class CatchesOversized : public SendsOversized {
 public:
  void OnStart() override {
    try {
      SendsOversized::OnStart();
    } catch (const manyways::DatagramTooLarge& error) {
      Log() << error.what();
    }
    Send(FirstReceiver(), Knock{});
  }
};

class SendsUnlisted : public Node {
 public:
  void OnStart() override {
    Send(FirstReceiver(), Unlisted{});
    Send(FirstReceiver(), Knock{});
  }
};

class SendsNowhere : public Receiver {
 public:
  void OnStart() override {
    Send(Address(), Knock{});
    Send(Address::Member(Members().size()), Knock{});
  }
};

// The parameter `number` is a port on loopback.
class SendsOutside : public Receiver {
 public:
  void OnStart() override {
    Letter letter;
    letter.set_text("dear outsider");
    Send(Address::Ipv4(0x7f000001, static_cast<uint16_t>(Params<CaseParams>().number())), letter);
  }
};

}  // namespace

void AddMessageCases(Protocol& protocol) {
  protocol.AddRole<Receiver>("receiver")
      .AddRole<SendsEachKind>("sends_each_kind")
      .AddRole<ExchangesRawBytes>("exchanges_raw_bytes")
      .AddRole<KnocksOnReceivers>("knocks_on_receivers")
      .AddRole<KnocksOnItself>("knocks_on_itself")
      .AddRole<SendsLargest>("sends_largest")
      .AddRole<SendsOversized>("sends_oversized")
      .AddRole<CatchesOversized>("catches_oversized")
      .AddRole<SendsUnlisted>("sends_unlisted")
      .AddRole<SendsNowhere>("sends_nowhere")
      .AddRole<SendsOutside>("sends_outside");
}

}  // namespace conformance
