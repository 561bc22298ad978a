#include "base/text/printable.h"

#include <fmt/format.h>
#include <unicode/utf8.h>

#include <cstdint>

#include "base/text/ascii.h"

namespace manyways {
namespace {

constexpr int kQuotedCharacters = 60;

bool IsInvisible(UChar32 c) {
  return (c >= 0x80 && c <= 0xA0) ||      // C1 controls and the no-break space.
         (c >= 0x200B && c <= 0x200F) ||  // Zero-width characters and direction marks.
         (c >= 0x2028 && c <= 0x202E) ||  // Line separators and direction overrides.
         (c >= 0x2066 && c <= 0x2069) ||  // Direction isolates.
         c == 0xFEFF;                     // The byte-order mark.
}

// Removes the first character or invalid byte from `text`, and returns it, escaped if necessary.
std::string ShowFirst(std::string_view& text) {
  size_t length = 0;
  UChar32 character = 0;                          // Negative if the bytes are not UTF-8.
  U8_NEXT(text, length, text.size(), character);  // NOLINT(bugprone-inc-dec-in-conditions): it is ICU's macro.
  const std::string_view bytes = TakePrefix(text, character < 0 ? 1 : length);
  if (character == '\n') return "\\n";
  if (character == '\r') return "\\r";
  if (character == '\t') return "\\t";
  if (character < 0x20 || character == 0x7F) return fmt::format("\\x{:02x}", static_cast<uint8_t>(bytes[0]));
  return IsInvisible(character) ? fmt::format("\\u{:04x}", character) : std::string(bytes);
}

std::string ForShell(const std::string& word) {
  constexpr std::string_view kSafe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  if (!word.empty() && word.find_first_not_of(kSafe) == std::string::npos) return word;
  const bool needs_escapes = Printable(word) != word;
  std::string quoted = needs_escapes ? "$'" : "'";
  for (const char character : word) {
    if (needs_escapes && (character < ' ' || character > '~' || character == '\\' || character == '\'')) {
      quoted += fmt::format("\\x{:02x}", static_cast<uint8_t>(character));
    } else {
      quoted += character == '\'' ? "'\\''" : std::string(1, character);
    }
  }
  return quoted + "'";
}

}  // namespace

std::string Printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) shown += ShowFirst(text);
  return shown;
}

std::string PrintableLines(std::string_view text) {
  std::string shown;
  while (!text.empty()) shown += text[0] == '\n' ? std::string(TakePrefix(text, 1)) : ShowFirst(text);
  return shown;
}

std::string Quoted(std::string_view text) {
  std::string shown = "\"";
  for (int i = 0; i < kQuotedCharacters && !text.empty(); ++i) shown += ShowFirst(text);
  return shown + (text.empty() ? "\"" : "...\"");
}

std::string ShellCommand(std::span<const std::string> words) {
  std::string line;
  for (const std::string& word : words) line += (line.empty() ? "" : " ") + ForShell(word);
  return line;
}

}  // namespace manyways
