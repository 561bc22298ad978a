#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "api/internal/plain_struct.h"
#include "api/internal/type_name.h"

namespace google::protobuf {
class Message;
}

namespace manyways {

// Satisfied by the message classes that Protobuf generates.
template <typename T>
concept ProtobufMessage = std::is_class_v<T> && std::is_base_of_v<google::protobuf::Message, T>;

// A message that is nothing but bytes, for code that has an encoding of its own. The bytes arrive as they were sent,
// and nothing is added to them. A struct that derives from it, and adds no field, is a message type of its own:
//
//   struct Vote : manyways::RawBytes {};
struct RawBytes {
  // Constructs a message without bytes.
  RawBytes() = default;
  // Constructs a message with these bytes. Without a constructor, GCC 12 would miscompile a temporary in a co_await.
  RawBytes(std::string all) : bytes(std::move(all)) {}  // NOLINT(google-explicit-constructor)
  // Constructs a message with the bytes before the first zero.
  RawBytes(const char* text) : bytes(text) {}  // NOLINT(google-explicit-constructor)

  std::string bytes;
};

// Satisfied by RawBytes, and by the structs that derive from it and add no field.
template <typename T>
concept RawBytesMessage = std::is_class_v<T> && std::is_base_of_v<RawBytes, T> && sizeof(T) == sizeof(RawBytes);

// A type that can be sent, saved or published: a Protobuf message, RawBytes, or a plain struct without padding,
// pointers or unions.
//
// Sending, saving or publishing a Protobuf message that could not be read back throws std::invalid_argument. A message
// cannot be read back if it has a string that is not UTF-8, lacks a required field, or is nested more than 100 deep.
//
// A plain struct arrives as the bytes that were sent, and the receiver checks only its size. If untrusted peers can
// reach the socket, avoid fields for which some bit patterns are invalid, such as a bool.
template <typename T>
concept Message = ProtobufMessage<T> || RawBytesMessage<T> || internal::PlainStruct<T>;

// A list of types: the messages that a node or a codec handles, or the facts that an observer reads.
template <typename... Messages>
struct MessageList {};

// Returns the name that identifies a message type on the wire and in traces. By default, this is the qualified C++ name
// with dots in place of "::". A struct can set the name by declaring `static constexpr std::string_view kWireName`, for
// example to stay compatible after it is renamed.
template <typename M>
constexpr std::string_view WireName() {
  if constexpr (requires { M::kWireName; }) {
    return M::kWireName;
  } else {
    static_assert(internal::kTypeName<M>.view().find_first_of("<(") == std::string_view::npos,
                  "compilers name templates and local types differently: give this message a kWireName");
    return internal::kTypeName<M>.view();
  }
}

// The number that stands for a message type on the wire, which is a hash of its WireName(). If two types of one
// protocol have the same number, the protocol is refused at start-up.
template <typename M>
inline constexpr uint32_t kWireNumber = internal::NumberOfName(WireName<M>());

// The maximum encoded size of a message that is sent as a datagram, in every runtime. A message of this size fits into
// one Ethernet frame over IPv6, together with Manyways' envelope and the overhead of encryption.
inline constexpr size_t kMaxDatagramBytes = 1300;

// Thrown by an attempt to send a message that exceeds its size limit. Nothing has been sent.
class MessageTooLarge : public std::length_error {
 public:
  // Describes a reliable message of `bytes` bytes that exceeds `limit`, the scenario's `connections.max_message_bytes`.
  MessageTooLarge(std::string_view type, size_t bytes, size_t limit);

 protected:
  explicit MessageTooLarge(const std::string& text) : std::length_error(text) {}
};

// Thrown by an attempt to send a message of more than kMaxDatagramBytes as a datagram. Nothing has been sent.
class DatagramTooLarge : public MessageTooLarge {
 public:
  // Describes a message of the named type that takes `bytes` bytes.
  DatagramTooLarge(std::string_view type, size_t bytes);
};

}  // namespace manyways
