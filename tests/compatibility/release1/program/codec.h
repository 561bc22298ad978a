#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "api/manyways.h"
#include "tests/compatibility/release1/program/messages.h"

namespace archive {

// A datagram is a letter and a struct's bytes. In a call, the call's number follows. Anything else is answered with
// "?".
class LetterCodec : public manyways::Codec {
 public:
  using Messages = MessageList<Hello, Ping, Pong>;

  std::string Encode(Address /*to*/, const Hello& hello) { return 'H' + BytesOf(hello); }
  std::string Encode(const manyways::Caller& to, const Ping& ping) { return 'Q' + BytesOf(ping) + BytesOf(to.call); }
  std::string Encode(const manyways::Caller& to, const Pong& pong) { return 'A' + BytesOf(pong) + BytesOf(to.call); }

  void Decode(Address /*from*/, std::string_view datagram, manyways::Inbox& inbox) override {
    const auto is = [&](char letter, size_t bytes) { return datagram.size() == 1 + bytes && datagram[0] == letter; };
    const auto call = [&] { return Read<uint64_t>(datagram, datagram.size() - sizeof(uint64_t)); };
    if (is('H', sizeof(Hello))) {
      inbox.Deliver(Read<Hello>(datagram, 1));
    } else if (is('Q', sizeof(Ping) + sizeof(uint64_t))) {
      inbox.Deliver(Read<Ping>(datagram, 1), manyways::Delivery::kRequest, call());
    } else if (is('A', sizeof(Pong) + sizeof(uint64_t))) {
      inbox.Deliver(Read<Pong>(datagram, 1), manyways::Delivery::kReply, call());
    } else if (datagram != "?") {
      inbox.Answer("?");
    }
  }

 private:
  template <typename T>
  static std::string BytesOf(const T& value) {
    return {reinterpret_cast<const char*>(&value), sizeof value};
  }
  template <typename T>
  static T Read(std::string_view bytes, size_t offset) {
    T value{};
    std::memcpy(static_cast<void*>(&value), &bytes[offset], sizeof value);
    return value;
  }
};

}  // namespace archive
