#pragma once

// What the code that tools/rules/protoc_with_codecs.py writes for a Protobuf message is made of.
//
// That code is a shortcut for the usual case. It writes the bytes that Protobuf would write, and reads only what it
// could have written itself. At anything else, such as an unknown field, text that is not ASCII or a malformed byte, it
// gives up, and its caller asks Protobuf. What is valid is therefore decided by Protobuf alone.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <string_view>
#include <type_traits>
#include <utility>

namespace manyways::internal {

// The generator specialises this template for each type that it can handle, with these members:
//
//   static WireWriter Write(const M& message, WireWriter out);
//   // Overwrites all fields. After a failure, they hold anything.
//   static bool Read(std::string_view bytes, const char* readable_end, M& message);
template <typename M>
struct GeneratedCodec {};

template <typename M>
concept HasGeneratedCodec = requires { &GeneratedCodec<M>::Write; };

bool IsAscii(std::string_view bytes);

// Whether proto3 leaves this value out. It does write -0.0.
template <typename Value>
bool IsDefault(const Value& value) {
  if constexpr (std::is_floating_point_v<Value>) {
    return std::bit_cast<std::conditional_t<sizeof(Value) == 4, uint32_t, uint64_t>>(value) == 0;
  } else if constexpr (std::is_scalar_v<Value>) {
    return value == Value{};
  } else {
    return value.empty();
  }
}

// Appends to a buffer. Once the writer has given up, it stays so, and further calls do no harm.
class WireWriter {
 public:
  // The room must be below 16 KiB, and the buffer must have this many bytes beyond it.
  static constexpr size_t kSlack = 16;

  WireWriter(char* buffer, size_t room) : next_(buffer), limit_(buffer + room) {}

  bool has_given_up() const { return next_ > limit_; }
  void GiveUp() { next_ = limit_ + 1; }
  char* next() const { return next_; }

  WireWriter& Tag(uint32_t tag) {
    Varint(tag);
    return *this;
  }

  // A negative number is extended to 64 bits.
  template <typename Number>
  void Varint(Number number) {
    const auto value = static_cast<uint64_t>(number);
    if (has_given_up()) return;
    if (value < 0x80) {
      *next_++ = static_cast<char>(value);
    } else {
      next_ = WriteLongVarint(value, next_);
    }
  }
  void ZigZag(int64_t number) { Varint(static_cast<uint64_t>(number) << 1 ^ static_cast<uint64_t>(number >> 63)); }

  template <typename Number>
  void Fixed(Number number) {
    if (has_given_up()) return;
    std::memcpy(next_, &number, sizeof number);
    next_ += sizeof number;
  }

  void Bytes(std::string_view bytes) {
    Varint(bytes.size());
    if (std::ssize(bytes) > limit_ - next_) return GiveUp();
    next_ += bytes.copy(next_, bytes.size());
  }
  void Text(std::string_view text) { IsAscii(text) ? Bytes(text) : GiveUp(); }

  template <typename M>
  void Message(const M& message) {
    if constexpr (HasGeneratedCodec<M>) {
      WithLength([&] { *this = GeneratedCodec<M>::Write(message, *this); });
    } else {
      GiveUp();
    }
  }

  // Puts the length of what `write` appends in front of that. Most lengths take one byte, so no pass has to measure it.
  template <typename Write>
  void WithLength(Write write) {
    if (has_given_up()) return;
    char* const length = next_++;
    write();
    if (next_ - length <= 0x80) {
      *length = static_cast<char>(next_ - length - 1);
    } else if (!has_given_up()) {
      next_ = InsertLongLength(length, next_);
    }
  }

 private:
  // Both return the new end.
  static char* WriteLongVarint(uint64_t value, char* next);
  static char* InsertLongLength(char* length, char* end);

  char* next_;
  char* limit_;
};

// Takes fields off the front of a message's bytes. Once the reader has given up, it finds no more fields. It can stay
// in registers only if all of its methods are inlined.
class WireReader {
 public:
  // Memory must be readable from 8 bytes before `readable_end` up to there, which must not be before the end of
  // `bytes`.
  WireReader(std::string_view bytes, const char* readable_end)
      : next_(bytes.data()), end_(bytes.data() + bytes.size()), readable_end_(readable_end) {}

  // Whether all bytes have been read, and understood.
  bool is_done() const { return next_ == end_ && readable_end_ != nullptr; }

  // Skips the tag if it comes next.
  bool TakeTag(uint32_t tag) {
    const char* next = next_;
    for (; tag >= 0x80; tag >>= 7, ++next) {
      if (next == end_ || *next != static_cast<char>(tag | 0x80)) return false;
    }
    if (next == end_ || *next != static_cast<char>(tag)) return false;
    next_ = next + 1;
    return true;
  }

  template <typename Number>
  [[gnu::always_inline]] Number Varint() {
    if (!has_more()) return GiveUp<Number>();
    if (const auto first = static_cast<uint8_t>(*next_); first < 0x80) {
      ++next_;
      return static_cast<Number>(first);
    }
    const auto [value, size] = ReadLongVarint(next_, readable_end_);
    if (size > left()) return GiveUp<Number>();
    next_ += size;
    return static_cast<Number>(value);
  }
  template <typename Number>
  Number ZigZag() {
    const auto value = Varint<std::make_unsigned_t<Number>>();
    return static_cast<Number>(value >> 1 ^ -(value & 1));
  }
  // A setter may assert that its value is valid, so a failure returns `valid`.
  template <typename Enumeration>
  Enumeration Enum(bool (*is_valid)(int), Enumeration valid) {
    const int value = Varint<int>();
    if (is_valid(value)) return static_cast<Enumeration>(value);
    GiveUp<bool>();
    return valid;
  }

  template <typename Number>
  Number Fixed() {
    if (sizeof(Number) > left()) return GiveUp<Number>();
    Number number;
    std::memcpy(&number, next_, sizeof number);
    next_ += sizeof number;
    return number;
  }

  [[gnu::always_inline]] std::string_view Bytes() {
    const char* const length = next_;
    const auto size = Varint<uint64_t>();
    if (size > left() || next_ - length > kMaxLengthBytes) return GiveUp<std::string_view>();
    next_ += size;
    return {next_ - size, size};
  }
  std::string_view Text() {
    const std::string_view text = Bytes();
    return IsAscii(text) ? text : GiveUp<std::string_view>();
  }

  template <typename M>
  [[gnu::always_inline]] void Message(M& message) {
    if constexpr (HasGeneratedCodec<M>) {
      const std::string_view bytes = Bytes();
      if (GeneratedCodec<M>::Read(bytes, readable_end_, message)) return;
    }
    GiveUp<bool>();
  }

  // Reads a repeated field into the messages that `list` has already, and so into their memory.
  template <typename List>
  [[gnu::always_inline]] void Messages(uint32_t tag, List& list) {
    int count = 0;
    for (; TakeTag(tag); ++count) Message(count < list.size() ? list[count] : *list.Add());
    while (list.size() > count) list.RemoveLast();
  }

  // Calls `read` for each element of a packed field. Meanwhile, the reader ends where that field does.
  template <typename Read>
  void Packed(Read read) {
    const size_t size = Bytes().size();
    const char* const end = std::exchange(end_, next_);
    for (next_ -= size; has_more();) read();
    if (is_done()) end_ = end;
  }

 private:
  // Protobuf refuses a length that is padded further.
  static constexpr ptrdiff_t kMaxLengthBytes = 4;

  struct LongVarint {
    uint64_t value;
    size_t size;  // SIZE_MAX if the bytes are unusual.
  };
  static LongVarint ReadLongVarint(const char* next, const char* readable_end);

  bool has_more() const { return next_ != end_; }
  size_t left() const { return static_cast<size_t>(end_ - next_); }

  template <typename Result>
  Result GiveUp() {
    next_ = end_;
    readable_end_ = nullptr;
    return Result{};
  }

  const char* next_;
  const char* end_;
  const char* readable_end_;  // Null once the reader has given up.
};

}  // namespace manyways::internal
