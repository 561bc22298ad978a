#include "runtime_net/wire/envelope.h"

#include "api/message.h"

namespace manyways {
namespace {

// This is in the year 2116. Any smaller clock value can be added to without overflow.
constexpr int64_t kLatestClock = int64_t{1} << 62;
// Padding is this byte and then zeros, as in ISO/IEC 7816-4, so that it can have any size from one byte on.
constexpr char kPaddingMark = '\x80';
constexpr uint8_t kPaddedBit = 0x80;

}  // namespace

std::optional<Refusal> Signature::Check(const Signature& theirs) const {
  if (theirs.magic != magic) return Refusal{Drop::kMalformed, "is not in our format"};
  if (theirs.version != version) return Refusal{Drop::kMalformed, "is of another version of Manyways"};
  return std::nullopt;
}

std::optional<Refusal> Envelope::Parse(std::string_view& datagram, uint32_t own_protocol) {
  if (datagram.starts_with("MK")) return Refusal{Drop::kUnauthentic, "uses a key, and this process has none"};
  if (!ReadHeader(datagram, *this)) return Refusal{Drop::kMalformed, "is not in our format"};
  datagram.remove_prefix(sizeof *this);
  if (const auto refusal = Check(own_protocol, kMaxDatagramBytes)) return refusal;
  if (size != datagram.size()) return Refusal{Drop::kMalformed, "is not as long as it says"};
  return std::nullopt;
}

std::optional<Refusal> Envelope::Check(uint32_t own_protocol, size_t most_bytes) const {
  if (const auto refusal = Envelope().signature.Check(signature)) return refusal;
  if (protocol != own_protocol) return Refusal{Drop::kMalformed, "is of another protocol"};
  if (size > most_bytes) return Refusal{Drop::kMalformed, "announces a message over the size limit"};
  if (delivery_alone() > Delivery::kReply || clock < 0 || clock >= kLatestClock) {
    return Refusal{Drop::kMalformed, "has an invalid envelope"};
  }
  return std::nullopt;
}

std::string Envelope::Pad(std::string_view message, uint64_t padding) {
  delivery = static_cast<Delivery>(static_cast<uint8_t>(delivery) | kPaddedBit);
  std::string padded(message.size() + padding, '\0');
  message.copy(padded.data(), message.size());
  padded[message.size()] = kPaddingMark;
  return padded;
}

bool Envelope::Unpad(std::string_view& message) const {
  if (delivery == delivery_alone()) return true;
  const size_t mark = message.find_last_not_of('\0');
  if (mark == std::string_view::npos || message[mark] != kPaddingMark) return false;
  message = message.substr(0, mark);
  return true;
}

Delivery Envelope::delivery_alone() const {
  return static_cast<Delivery>(static_cast<uint8_t>(delivery) & ~kPaddedBit);
}

void Envelope::Serialize(std::string_view message, std::string& out) const {
  Envelope sealed = *this;
  sealed.size = static_cast<uint32_t>(message.size());
  out.append(BytesOf(sealed)).append(message);
}

}  // namespace manyways
