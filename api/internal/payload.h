#pragma once

// Encodes messages as bytes, and decodes them.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

#include "api/internal/generated_codec.h"
#include "api/internal/mistakes.h"
#include "api/internal/readability.h"
#include "api/message.h"

namespace manyways::internal {

static_assert(std::endian::native == std::endian::little, "plain structs travel in little-endian order");

constexpr size_t PaddedSize(size_t size) { return (size + 7) / 8 * 8; }

// A view of an encoded message. Zeros follow its bytes up to a multiple of 8, so that the hot paths can copy and hash
// whole words.
struct Payload {
  std::string_view view() const { return {bytes, size}; }
  uint64_t word(size_t index) const {
    uint64_t value = 0;
    std::memcpy(&value, bytes + index * 8, 8);
    return value;
  }

  const char* bytes;
  uint32_t size;
  uint32_t type;
};

// Owns a padded copy of any bytes.
class PayloadCopy {
 public:
  PayloadCopy() = default;
  PayloadCopy(uint32_t type, std::string_view bytes) { Assign(type, bytes); }

  // Throws std::length_error if there are 4 GiB or more.
  void Assign(uint32_t type, std::string_view bytes);
  Payload payload() const { return {padded_.data(), size_, type_}; }

 private:
  std::string padded_;
  uint32_t size_ = 0;
  uint32_t type_ = 0;
};

template <typename M>
class EncodedStruct {
 public:
  explicit EncodedStruct(const M& message) { std::memcpy(words_.data(), &message, kSize); }
  Payload payload() const { return {reinterpret_cast<const char*>(words_.data()), kSize, kWireNumber<M>}; }

 private:
  static constexpr uint32_t kSize = std::is_empty_v<M> ? 0 : sizeof(M);
  std::array<uint64_t, PaddedSize(sizeof(M)) / 8> words_{};
};

class EncodedProtobuf {
 public:
  // Both throw std::invalid_argument for a message that its receiver would be unable to decode.
  EncodedProtobuf(const google::protobuf::Message& message, uint32_t type, Hazard hazard) : type_(type) {
    Serialize(message, hazard);
  }
  template <ProtobufMessage M>
  explicit EncodedProtobuf(const M& message) : type_(kWireNumber<M>) {
    if constexpr (HasGeneratedCodec<M>) {
      const WireWriter out = GeneratedCodec<M>::Write(message, WireWriter(small_.data(), kMaxDatagramBytes));
      if (!out.has_given_up()) {
        size_ = static_cast<uint32_t>(out.next() - small_.data());
        std::memset(out.next(), 0, 8);
        return;
      }
    }
    static const Hazard kHazard = HazardOf(message);
    Serialize(message, kHazard);
  }

  Payload payload() const { return {large_ != nullptr ? large_.get() : small_.data(), size_, type_}; }

 private:
  void Serialize(const google::protobuf::Message& message, Hazard hazard);

  alignas(8) std::array<char, PaddedSize(kMaxDatagramBytes + WireWriter::kSlack)> small_;
  std::unique_ptr<char[]> large_;  // NOLINT(modernize-avoid-c-arrays)
  uint32_t size_ = 0;
  uint32_t type_;
};

template <typename M>
auto Encode(const M& message) {
  if constexpr (ProtobufMessage<M>) {
    return EncodedProtobuf(message);
  } else if constexpr (RawBytesMessage<M>) {
    return PayloadCopy(kWireNumber<M>, message.bytes);
  } else if constexpr (Message<M>) {
    return EncodedStruct<M>(message);
  } else {
    RefuseAsMessage<M>();
    return PayloadCopy();
  }
}

// Returns false if the bytes are not an M.
template <Message M>
bool Decode(Payload payload, M& message) {
  if constexpr (ProtobufMessage<M>) {
    if constexpr (HasGeneratedCodec<M>) {
      if (GeneratedCodec<M>::Read(payload.view(), payload.bytes + PaddedSize(payload.size), message)) return true;
    }
    return message.ParseFromArray(payload.bytes, static_cast<int>(payload.size));
  } else if constexpr (RawBytesMessage<M>) {
    message.bytes = payload.view();
    return true;
  } else {
    constexpr size_t kSize = std::is_empty_v<M> ? 0 : sizeof(M);
    if (payload.size != kSize) return false;
    // The `bytes` of an empty payload may be null.
    if constexpr (kSize > 0) std::memcpy(static_cast<void*>(&message), payload.bytes, kSize);
    return true;
  }
}

enum class Dispatched : uint8_t { kHandled, kUnknownType, kMalformed };

template <Message M, typename Handler>
Dispatched DispatchIn(M& message, Payload payload, Handler& handler) {
  if (!Decode(payload, message)) return Dispatched::kMalformed;
  handler(std::as_const(message));
  return Dispatched::kHandled;
}

// A Protobuf message reuses the memory of its strings and submessages when it is parsed again, so each thread caches
// one message of each type. A dispatch takes the message out of the cache while its handler runs. After an exception,
// or in a nested dispatch, the cache is simply empty and a new message is allocated.
template <ProtobufMessage M>
std::unique_ptr<M>& SpareMessage() {
  thread_local std::unique_ptr<M> spare;
  return spare;
}

template <typename M, typename Handler>
Dispatched DispatchAs(Payload payload, Handler& handler) {
  if constexpr (ProtobufMessage<M>) {
    std::unique_ptr<M>& spare = SpareMessage<M>();
    std::unique_ptr<M> message = spare != nullptr ? std::move(spare) : std::make_unique<M>();
    const Dispatched result = DispatchIn(*message, payload, handler);
    if (payload.size <= kMaxDatagramBytes) spare = std::move(message);
    return result;
  } else if constexpr (Message<M>) {
    M message{};
    return DispatchIn(message, payload, handler);
  } else {
    RefuseAsMessage<M>();
    return Dispatched::kUnknownType;
  }
}

// Decodes the payload as whichever listed type it is, and passes that to `handler`.
template <typename... Messages, typename Handler>
Dispatched Dispatch(MessageList<Messages...> /*list*/, [[maybe_unused]] Payload payload,
                    [[maybe_unused]] Handler handler) {
  Dispatched result = Dispatched::kUnknownType;
  static_cast<void>(
      ((payload.type == kWireNumber<Messages> && (result = DispatchAs<Messages>(payload, handler), true)) || ...));
  return result;
}

}  // namespace manyways::internal
