#include "base/text/text_encoding.h"

#include <fmt/format.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cstdint>
#include <span>

#include "base/errors.h"
#include "base/text/ascii.h"
#include "base/text/printable.h"

namespace manyways {
namespace {

using std::string_view_literals::operator""sv;

// `before` is the file's text up to the error, from which the line number is computed.
[[noreturn]] void Refuse(std::string_view file, std::string_view before, std::string_view cause) {
  throw InputError(fmt::format("{}:{}: {}; save the file as UTF-8 text", Printable(file),
                               std::ranges::count(before, '\n') + 1, cause));
}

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

void NormaliseLineEnds(std::string& text) {
  size_t length = 0;
  bool after_return = false;
  for (const char c : text) {
    if (c != '\n' || !after_return) text[length++] = c == '\r' ? '\n' : c;
    after_return = c == '\r';
  }
  text.resize(length);
}

}  // namespace

void RefuseBinaryStart(std::string_view start, std::string_view file) {
  constexpr size_t kBytesSearched = 4096;
  const auto refuse = [&](std::string_view reason) {
    throw InputError(fmt::format("{}: {}", Printable(file), reason));
  };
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
  NormaliseLineEnds(text);
  if (U_FAILURE(status) != 0) Refuse(file, text, fmt::format("the text is in {}, but has other bytes here", encoding));
  if (text.starts_with(kUtf8Mark)) text.erase(0, kUtf8Mark.size());
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS, which `copy` still appends.

  const auto control = std::ranges::find_if(text, [](char c) { return static_cast<uint8_t>(c) < ' ' && !IsBlank(c); });
  if (control != text.end()) {
    Refuse(file, {text.begin(), control},
           fmt::format("binary content (byte 0x{:02x})", static_cast<uint8_t>(*control)));
  }
  return {std::move(text), std::move(encoding)};
}

}  // namespace manyways
