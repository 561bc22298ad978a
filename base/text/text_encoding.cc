#include "base/text/text_encoding.h"

#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cstdint>
#include <span>

#include "base/text/ascii.h"
#include "base/text/input_file.h"

namespace manyways {
namespace {

using std::string_view_literals::operator""sv;

// Asks ICU which form of Unicode the bytes are in.
std::string EncodingOf(std::string_view bytes) {
  constexpr int kConfidenceWithoutEvidence = 10;
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.empty() ? "" : bytes.data(), static_cast<int32_t>(bytes.size()), &status);
  int32_t count = 0;
  const UCharsetMatch** best_first = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* match : std::span(best_first, count)) {
    std::string name = ucsdet_getName(match, &status);
    if (name.starts_with("UTF-") && ucsdet_getConfidence(match, &status) > kConfidenceWithoutEvidence) return name;
  }
  return std::string(kLegacyEncoding);
}

// Stops at the first bytes that are not valid in `encoding`, and then sets `status`.
std::string AsUtf8(std::string_view bytes, const std::string& encoding, UErrorCode& status) {
  const icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  const auto size = static_cast<int32_t>(bytes.size());
  icu::UnicodeString units;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): `size` goes with it.
  units.releaseBuffer(ucnv_toUChars(converter.getAlias(), units.getBuffer(size), size, bytes.data(), size, &status));
  std::string text;
  units.toUTF8String(text);
  return text;
}

}  // namespace

void RefuseBinaryStart(std::string_view start, std::string_view file) {
  constexpr size_t kBytesSearched = 4096;
  const auto refuse = [&](const char* cause) { throw InputError(Printable(file) + ": " + cause); };
  if (start.starts_with("\x1F\x8B")) refuse("is compressed with gzip; unpack it first");
  if (start.starts_with("PK\x03\x04")) refuse("is a ZIP archive or a spreadsheet; unpack it, or export it as CSV");
  // Even UTF-32 has fewer zero bytes in a row.
  if (start.substr(0, kBytesSearched).find("\0\0\0\0\0\0\0"sv) != std::string_view::npos) {
    refuse("has binary content; give a text file");
  }
}

DecodedText DecodeText(std::string_view bytes, std::string_view file) {
  RefuseBinaryStart(bytes, file);
  std::string encoding = EncodingOf(bytes);
  UErrorCode status = U_ZERO_ERROR;
  std::string text = AsUtf8(bytes, encoding, status);
  boost::replace_all(text, "\r\n", "\n");
  std::ranges::replace(text, '\r', '\n');
  const auto refuse = [&](std::string::iterator at, const std::string& cause) {
    InputFile(file).Fail(std::count(text.begin(), at, '\n') + 1, "{}; save the file as UTF-8 text", cause);
  };
  if (U_FAILURE(status) != 0) refuse(text.end(), "the text is in " + encoding + ", but has other bytes here");
  if (text.starts_with(kUtf8Mark)) text.erase(0, kUtf8Mark.size());
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS, which `copy` still appends.

  const auto control = std::ranges::find_if(text, [](char c) { return static_cast<uint8_t>(c) < ' ' && !IsBlank(c); });
  if (control != text.end()) refuse(control, fmt::format("binary content (byte 0x{:02x})", int{*control}));
  return {std::move(text), std::move(encoding)};
}

size_t ValidUtf8Prefix(std::string_view text) {
  size_t valid = 0;
  for (size_t next = 0; next < text.size(); valid = next) {
    UChar32 character = 0;
    U8_NEXT(text, next, text.size(), character);  // NOLINT(bugprone-inc-dec-in-conditions): it is ICU's macro.
    if (character < 0) break;
  }
  return valid;
}

std::string Utf8Of(char32_t code_point) {
  std::string text;
  return icu::UnicodeString(static_cast<UChar32>(code_point)).toUTF8String(text);
}

}  // namespace manyways
