#include "base/text/printable.h"

#include <fmt/format.h>

#include <cstdint>

#include "base/text/utf8.h"

namespace manyways {
namespace {

constexpr int kQuotedCharacters = 60;

bool IsInvisible(char32_t c) {
  return (c >= 0x80 && c <= 0xA0) ||      // C1 controls and the no-break space.
         (c >= 0x200B && c <= 0x200F) ||  // Zero-width characters and direction marks.
         (c >= 0x2028 && c <= 0x202E) ||  // Line separators and direction overrides.
         (c >= 0x2066 && c <= 0x2069) ||  // Direction isolates.
         c == 0xFEFF;                     // The byte-order mark.
}

// Removes the first character or invalid byte from `text`, and appends it to `shown`, escaped if necessary.
void ShowFirst(std::string_view& text, std::string& shown) {
  const auto character = FirstUtf8Character(text);
  const size_t bytes = character ? character->bytes : 1;
  if (text[0] == '\n') {
    shown += "\\n";
  } else if (text[0] == '\r') {
    shown += "\\r";
  } else if (text[0] == '\t') {
    shown += "\\t";
  } else if (!character || character->code_point < 0x20 || character->code_point == 0x7F) {
    shown += fmt::format("\\x{:02x}", static_cast<uint8_t>(text[0]));
  } else if (IsInvisible(character->code_point)) {
    shown += fmt::format("\\u{:04x}", static_cast<uint32_t>(character->code_point));
  } else {
    shown += text.substr(0, bytes);
  }
  text.remove_prefix(bytes);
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
  while (!text.empty()) ShowFirst(text, shown);
  return shown;
}

std::string PrintableLines(std::string_view text) {
  std::string shown;
  for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1)) {
    shown += Printable(text.substr(0, end)) + '\n';
  }
  return shown + Printable(text);
}

std::string Quoted(std::string_view text) {
  std::string shown = "\"";
  for (int i = 0; i < kQuotedCharacters && !text.empty(); ++i) ShowFirst(text, shown);
  return shown + (text.empty() ? "\"" : "...\"");
}

std::string ShellCommand(std::span<const std::string> words) {
  std::string line;
  for (const std::string& word : words) line += (line.empty() ? "" : " ") + ForShell(word);
  return line;
}

}  // namespace manyways
