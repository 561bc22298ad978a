#include "api/internal/generated_codec.h"

namespace manyways::internal {
namespace {

// A varint's length is as unpredictable as its value, so its bytes are handled as a word, and not in a loop.
constexpr uint64_t kContinuationBits = 0x8080808080808080;

// Spreads the lowest bits over a word, seven in each byte. For 32 bits, the bits above the lowest 28 must be zero.
template <typename Word>
Word Spread(Word bits) {
  if constexpr (sizeof(Word) == 8) bits = (bits & 0x000000000fffffff) | (bits & 0x00fffffff0000000) << 4;
  bits += 3 * (bits & static_cast<Word>(0x0fffc0000fffc000));
  return bits + (bits & static_cast<Word>(0x3f803f803f803f80));
}

// The inverse of Spread(). It ignores the highest bit of each byte.
template <typename Word>
Word Gather(Word bytes) {
  bytes = (bytes & static_cast<Word>(0x007f007f007f007f)) | (bytes & static_cast<Word>(0x7f007f007f007f00)) >> 1;
  bytes = (bytes & static_cast<Word>(0x00003fff00003fff)) | (bytes & static_cast<Word>(0x3fff00003fff0000)) >> 2;
  if constexpr (sizeof(Word) == 8) bytes = (bytes & 0x000000000fffffff) | (bytes & 0x0fffffff00000000) >> 4;
  return bytes;
}

}  // namespace

bool IsAscii(std::string_view bytes) {
  unsigned char bits = 0;
  for (const char byte : bytes) bits |= static_cast<unsigned char>(byte);
  return bits < 0x80;
}

char* WireWriter::WriteLongVarint(uint64_t value, char* next) {
  const size_t size = (std::bit_width(value | 1) * 9 + 64) / 64;  // The width divided by 7, and rounded up.
  // Every byte is marked as continued, and the last is then written again.
  if (size <= 4) {
    const uint32_t word = Spread(static_cast<uint32_t>(value)) | static_cast<uint32_t>(kContinuationBits);
    std::memcpy(next, &word, sizeof word);
  } else {
    const uint64_t word = Spread(value) | kContinuationBits;
    std::memcpy(next, &word, sizeof word);
    next[8] = static_cast<char>(value >> 56 | 0x80);
  }
  next[size - 1] = static_cast<char>(value >> 7 * (size - 1));
  return next + size;
}

char* WireWriter::InsertLongLength(char* length, char* end) {
  const auto size = static_cast<size_t>(end - length - 1);
  std::memmove(length + 2, length + 1, size);
  length[0] = static_cast<char>(size | 0x80);
  length[1] = static_cast<char>(size >> 7);
  return end + 1;
}

WireReader::LongVarint WireReader::ReadLongVarint(const char* next, const char* readable_end) {
  constexpr LongVarint kUnusual{0, SIZE_MAX};
  const auto readable = static_cast<size_t>(readable_end - next);
  uint64_t word = 0;
  std::memcpy(&word, readable >= 8 ? next : readable_end - 8, sizeof word);
  if (readable < 8) word >>= 8 * (8 - readable);
  if (const uint64_t last_bytes = ~word & kContinuationBits; last_bytes != 0) {
    const size_t size = std::countr_zero(last_bytes) / 8U + 1;
    word &= (last_bytes - 1) ^ last_bytes;
    return {size <= 4 ? Gather(static_cast<uint32_t>(word)) : Gather(word), size};
  }
  if (readable < 9) return kUnusual;
  const uint64_t ninth = static_cast<uint8_t>(next[8]);
  const uint64_t has_tenth = ninth >> 7;
  const size_t size = 9 + has_tenth;
  // A tenth byte must be 1. It then holds the same bit as the ninth's continuation bit.
  if (readable < size || has_tenth * static_cast<uint8_t>(next[size - 1]) != has_tenth) return kUnusual;
  return {Gather(word) | ninth << 56, size};
}

}  // namespace manyways::internal
