// What arrives at a node's ports. The first byte chooses the port and the key, and the second how a stream is cut.

#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>

#include "runtime_net/wire/channel.h"
#include "runtime_net/wire/datagram_guard.h"

namespace manyways {
namespace {

constexpr uint32_t kProtocol = 1;
constexpr uint32_t kLargestMessage = 3000;

void Require(bool condition) {
  if (!condition) std::abort();
}

const ClusterKeys& Keys() {
  static const ClusterKeys kKeys = {CipherKey::FromText(std::string(32, 'k'), "key"),
                                    CipherKey::FromText(std::string(32, 'n'), "second key")};
  return kKeys;
}

struct Transcript final : Channel::Listener {
  std::optional<Refusal> OnIntroduced(uint32_t member) override {
    text += std::to_string(member);
    return std::nullopt;
  }
  std::optional<Refusal> OnMessage(const Envelope& envelope, std::string_view message) override {
    Require(envelope.size == message.size() && message.size() <= kLargestMessage && envelope.protocol == kProtocol);
    text.append(BytesOf(envelope)).append(message);
    return std::nullopt;
  }

  std::string text;
};

std::string Read(std::string_view bytes, size_t piece, const ClusterKeys* keys, bool dials) {
  Channel channel({kProtocol, kLargestMessage, keys}, 0, dials ? std::optional(1U) : std::nullopt);
  Transcript transcript;
  for (size_t at = 0; at < bytes.size(); at += piece) {
    if (channel.Take(bytes.substr(at, piece), transcript)) return transcript.text + " refused";
    Require(channel.unfinished_bytes() < sizeof(Envelope) + kLargestMessage);
  }
  Require(keys == nullptr || transcript.text.empty());
  return transcript.text;
}

// No input can guess the key, so a true peer seals it, and `damage` then flips a bit of that unless it is zero.
void ReadSealed(std::string_view bytes, size_t piece, size_t damage) {
  Channel dialer({kProtocol, kLargestMessage, &Keys()}, 1, 0);
  Channel acceptor({kProtocol, kLargestMessage, &Keys()}, 0, std::nullopt);
  Transcript unused;
  Transcript heard;
  Require(!acceptor.Take(std::exchange(dialer.Outgoing(), {}), heard) && !dialer.Take(acceptor.Outgoing(), unused));
  std::string sent = "1";
  for (size_t at = 0; at < bytes.size(); at += 8 * piece) {
    const Envelope envelope{.protocol = kProtocol};
    envelope.Serialize(bytes.substr(at, 8 * piece), sent);
    dialer.Put(envelope, bytes.substr(at, 8 * piece));
    if (bytes[at] % 2 == 0) dialer.Outgoing();
  }
  std::string& wire = dialer.Outgoing();
  if (damage != 0) wire[damage * piece % wire.size()] ^= 1;
  for (size_t at = 0; at < wire.size() && !acceptor.Take(std::string_view(wire).substr(at, piece), heard);) at += piece;
  Require(sent.starts_with(heard.text) && (damage == 0) == (sent == heard.text));
}

void OpenDatagram(std::string_view bytes) {
  std::optional<std::string_view> opened;
  DatagramGuard guard(Keys(), 0, {[](const auto& /*path*/, std::string_view /*datagram*/) { std::abort(); }, [] {}});
  Require(guard.Open({1, 0, {}, {}}, bytes, Time(), opened) && !opened);

  std::string_view message = bytes;
  Envelope envelope;
  if (envelope.Parse(message, kProtocol)) return;
  std::string again;
  envelope.Serialize(message, again);
  Require(again == bytes);
}

}  // namespace
}  // namespace manyways

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 3) return -1;
  const std::string_view bytes(reinterpret_cast<const char*>(data + 2), size - 2);
  const size_t piece = 1 + data[1];
  const bool dials = (data[0] & 4) != 0;
  if (data[0] % 4 == 0) {
    manyways::OpenDatagram(bytes);
  } else if (data[0] % 4 == 1) {
    manyways::ReadSealed(bytes, piece, data[0] / 4);
  } else {
    const manyways::ClusterKeys* const keys = data[0] % 4 == 2 ? nullptr : &manyways::Keys();
    manyways::Require(manyways::Read(bytes, piece, keys, dials) == manyways::Read(bytes, size, keys, dials));
  }
  return 0;
}
