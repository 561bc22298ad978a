#pragma once

// A protocol that uses all that a scenario can affect, at random, and often several times in one instant.

#include <google/protobuf/wrappers.pb.h>

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>

#include "api/manyways.h"

namespace jumble {

using namespace std::chrono_literals;
using google::protobuf::BytesValue;
using manyways::Address;
using manyways::ByteStream;
using manyways::Caller;
using manyways::Disk;

struct Moved {
  uint64_t choice;
};

struct Bulky {
  uint64_t padding;
};

inline const manyways::FaultPoint kDetour("detour");

template <int kRole>
class Jumbler : public manyways::Node {
 public:
  using Messages = manyways::MessageList<BytesValue, Bulky>;

  void OnStart() override {
    Send(RandomMember(), Wrapped(Disk::Read("log", 0, 500).value_or("none") + Disk::Read("state").value_or("none")));
    ByteStream::Listen(80);
    Every(20ms, [this] { Move(); });
    Every(60ms, [this] { Move(); });
    if (Seed() % 16 == 0) After(Random().Exponential(3s), [] { throw std::runtime_error("this seed fails"); });
  }

  void On(const Caller& from, const BytesValue& /*message*/) {
    if (from.delivery == manyways::Delivery::kRequest) ReplyTo(from, Noise(100));
    if (Random().Chance(0.4)) Move();
  }
  void On(Address /*from*/, const Bulky& /*message*/) {}
  void OnBroken(Address peer) override { Send(peer, Noise(10)); }
  void OnRoom(Address peer) override { static_cast<void>(SendReliably(peer, Noise(100))); }
  void OnStreamBytes(ByteStream stream) override {
    if (Random().Chance(0.3) && !stream.TryWrite(stream.Take())) stream.Reset();
  }
  void OnStreamEnded(ByteStream stream) override { stream.Close(); }
  void OnStreamRoom(ByteStream stream) override { stream.CloseForWriting(); }

 private:
  static BytesValue Wrapped(const std::string& bytes) {
    BytesValue message;
    message.set_value(bytes);
    return message;
  }
  static BytesValue Noise(size_t most) {
    const char letter = Random().Pick(kLetters);
    return Wrapped(std::string(Random().Below(most), letter));
  }

  static manyways::Task<> Ask(Address peer, bool reliably) {
    manyways::PendingCall<BytesValue> call =
        reliably ? CallReliably<BytesValue>(peer, Noise(100), 200ms) : Call<BytesValue>(peer, Noise(100), 40ms);
    const manyways::Result<BytesValue> reply = co_await call;
    Publish(Moved{reply ? 100U : 101U});
  }

  void Move() {
    const uint64_t choice = Random().Below(12);
    const Address peer = kDetour.Strikes() ? Random().Pick(MembersNear(Self())) : RandomMember();
    const auto durability = Random().Chance(0.5) ? Disk::kBeforeSending : Disk::kAtNextSync;
    Publish(Moved{choice});
    if (Seed() % 3 == 0 && Random().Chance(0.2)) SpendCpuTime(Random().Between(0, 20) * 1ms);
    if (choice < 3) Send(peer, Noise(1200));
    if (choice == 4)
      static_cast<void>(SendReliably(peer, Bulky{Random().Below(std::min<size_t>(MaxReliableBytes() - 8, 100'000))}));
    if (choice == 3) static_cast<void>(SendReliably(peer, Noise(std::min<size_t>(MaxReliableBytes() - 8, 6000))));
    if (choice == 5 || choice == 6) Spawn(Ask(peer, choice == 6));
    if (choice == 7) Disk::Append("log", Noise(20).value(), durability);
    if (choice == 8) Disk::Replace("state", Noise(20).value(), durability);
    if (choice == 9) Disk::Sync([this] { Move(); });
    if (choice == 10) static_cast<void>(stream_.TryWrite(Noise(4000).value()));
    if (choice == 11 && Random().Chance(0.3)) std::exchange(stream_, ByteStream::Connect(peer, 80)).Close();
    if (Random().Chance(0.3)) After(Random().Between(0, 2) * 1ms, [this] { Move(); });
  }

  static constexpr std::string_view kLetters = "abcdef";

  ByteStream stream_;
};

class Codec : public manyways::Codec {
 public:
  using Messages = manyways::MessageList<BytesValue>;

  static std::string Encode(const Caller& to, const BytesValue& message) {
    const Front front{to.call, static_cast<uint64_t>(to.delivery)};
    return std::string(reinterpret_cast<const char*>(&front), sizeof front) + message.value();
  }
  void Decode(Address /*from*/, std::string_view datagram, manyways::Inbox& inbox) override {
    Front front{};
    std::memcpy(&front, datagram.data(), sizeof front);
    BytesValue message;
    message.set_value(std::string(datagram.substr(sizeof front)));
    inbox.Deliver(message, static_cast<manyways::Delivery>(front.delivery), front.call);
  }

 private:
  struct Front {
    uint64_t call;
    uint64_t delivery;
  };
};

class Reader : public manyways::Observer {
 public:
  using Facts = manyways::MessageList<Moved>;

  void On(Address /*node*/, const Moved& /*fact*/) {}
};

// A protocol with padding never takes the engines' inlined paths, so some runs must do without.
inline manyways::Protocol Define(bool is_padded = false) {
  manyways::Protocol protocol = manyways::Protocol("jumble")
                                    .SetParams<google::protobuf::UInt32Value>()
                                    .AddRole<Jumbler<0>>("front")
                                    .AddRole<Jumbler<1>>("back")
                                    .SetCodec<Codec>()
                                    .AddObserver<Reader>();
  if (is_padded) protocol.SetPadding<Bulky>([](const Bulky& message) { return message.padding; });
  return protocol;
}

}  // namespace jumble
