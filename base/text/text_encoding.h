#pragma once

#include <string>
#include <string_view>

namespace manyways {

inline constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// The encoding of text that is not Unicode. It is fixed, since a guess from the letters' frequencies is often wrong for
// a table of numbers, and would differ between versions of the library that makes it.
inline constexpr std::string_view kLegacyEncoding = "Windows-1252";

struct DecodedText {
  std::string text;      // UTF-8, with \n line ends and no byte-order mark.
  std::string encoding;  // What the bytes were read as: "UTF-8", "UTF-16LE" and so on, or kLegacyEncoding.
};

// Throws InputError, naming `file`, for binary content and for damaged text.
DecodedText DecodeText(std::string_view bytes, std::string_view file);

// Throws InputError if `start`, the first bytes of a file, already shows that DecodeText would refuse it.
void RefuseBinaryStart(std::string_view start, std::string_view file);

// Returns the length in bytes of the longest prefix of `text` that is valid UTF-8.
size_t ValidUtf8Prefix(std::string_view text);

// Returns a character in UTF-8. `code_point` must be at most U+10FFFF and must not be a surrogate.
std::string Utf8Of(char32_t code_point);

}  // namespace manyways
