#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "api/caller.h"
#include "runtime_net/wire/refusal.h"

namespace manyways {

// The magic bytes and version at the start of every header that the runtime sends.
struct Signature {
  // Returns a refusal unless `theirs` equals this signature.
  std::optional<Refusal> Check(const Signature& theirs) const;

  std::array<char, 2> magic;
  uint8_t version = 1;
};

// What precedes a message on a connection and, unless the protocol has a codec, in a datagram. docs/wire.md gives the
// layout.
struct Envelope {
  // Takes the envelope off the front of a datagram, which then holds the message.
  std::optional<Refusal> Parse(std::string_view& datagram, uint32_t own_protocol);
  // Validates a received envelope.
  std::optional<Refusal> Check(uint32_t own_protocol, size_t most_bytes) const;
  // Appends to `out` this envelope, with the message's size filled in, and then the message.
  void Serialize(std::string_view message, std::string& out) const;

  // Makes this the envelope of a message with padding, and returns what is to follow it.
  std::string Pad(std::string_view message, uint64_t padding);
  // Takes any padding off a received message. Returns false if the message cannot be told from it.
  bool Unpad(std::string_view& message) const;
  Delivery delivery_alone() const;

  Signature signature = {{'M', 'W'}};
  Delivery delivery = Delivery::kPlain;  // Its top bit is set if the message is padded.
  uint32_t protocol = 0;  // The hash of the protocol's name, so that another protocol's stray datagram is refused.
  uint32_t type = 0;
  uint32_t size = 0;  // The message's size. It is needed because UDP silently truncates a datagram that is too long.
  uint64_t incarnation = 0;
  uint64_t count = 0;
  uint64_t call = 0;
  int64_t clock = 0;  // The sender's hybrid logical clock, in nanoseconds since 1970.
};
static_assert(sizeof(Envelope) == 48);

// Fills as much of a header as there are bytes for. Returns whether that was all of it.
template <typename Header>
bool ReadHeader(std::string_view bytes, Header& header) {
  return bytes.copy(reinterpret_cast<char*>(&header), sizeof header) == sizeof header;
}

template <typename Header>
std::string_view BytesOf(const Header& header) {
  return {reinterpret_cast<const char*>(&header), sizeof header};
}

}  // namespace manyways
