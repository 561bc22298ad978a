#pragma once

// A writer and a reader for a record's fields. They have the same methods, so one function describes a layout for both.

#include <cstdint>
#include <cstring>
#include <string_view>

#include "runtime_core/trace/record_coding.h"

namespace manyways {

inline uint64_t Ticks(Time time) { return static_cast<uint64_t>(time.time_since_epoch().count()); }

class FieldWriter {
 public:
  explicit FieldWriter(char* head) : head_(head), end_(head) {}

  RecordCoder::Encoding encoding() const { return {static_cast<size_t>(end_ - head_), body_}; }

  void Varint(uint64_t value) {
    char* end = end_;  // The compiler would have to store the member after every byte.
    for (; value >= 0x80; value >>= 7) *end++ = static_cast<char>(value | 0x80);
    *end = static_cast<char>(value);
    end_ = end + 1;
  }
  template <typename T>
  void Fixed(const T& value) {
    std::memcpy(end_, &value, sizeof value);
    end_ += sizeof value;
  }
  void Difference(Time time, Time base) { Varint(Ticks(time) - Ticks(base)); }
  // Only the last field of a record may be a byte string.
  void Bytes(std::string_view bytes) {
    Varint(bytes.size());
    body_ = bytes;
  }

 private:
  char* head_;
  char* end_;
  std::string_view body_;
};

class FieldReader {
 public:
  using enum RecordCoder::Found;

  explicit FieldReader(std::string_view in) : in_(in) {}

  // Returns the first error that occurred, or kRecord if there was none.
  RecordCoder::Found found() const { return found_; }
  std::string_view rest() const { return in_; }

  void Require(bool condition, RecordCoder::Found otherwise = kNonsense) {
    if (ok() && !condition) found_ = otherwise;
  }
  template <typename T>
  void Varint(T& value) {
    if (!in_.empty() && static_cast<uint8_t>(in_.front()) < 0x80) [[likely]] {
      value = static_cast<uint8_t>(in_.front());
      return in_.remove_prefix(1);
    }
    uint64_t wide = 0;
    uint8_t byte = 0x80;
    for (int shift = 0; shift < 64 && byte >= 0x80 && ok(); shift += 7) {
      Fixed(byte);
      wide |= uint64_t{byte & 0x7fU} << shift;
    }
    value = static_cast<T>(wide);
    Require(byte < 0x80 && value == wide);
  }
  template <typename T>
  void Fixed(T& value) {
    const std::string_view bytes = Consume(sizeof value);
    if (ok()) std::memcpy(static_cast<void*>(&value), bytes.data(), sizeof value);
  }
  void Difference(Time& time, Time base) {
    uint64_t difference = 0;
    Varint(difference);
    time = Time(Duration(static_cast<int64_t>(Ticks(base) + difference)));
    Require(time >= Time());
  }
  void Bytes(std::string_view& bytes) {
    uint64_t size = 0;
    Varint(size);
    Require(size <= kLargestRecordBytes);
    bytes = Consume(size);
  }

 private:
  bool ok() const { return found_ == kRecord; }

  std::string_view Consume(size_t size) {
    Require(size <= in_.size(), kPartOfOne);
    const std::string_view front = in_.substr(0, size);
    in_.remove_prefix(front.size());
    return front;
  }

  std::string_view in_;
  RecordCoder::Found found_ = kRecord;
};

}  // namespace manyways
