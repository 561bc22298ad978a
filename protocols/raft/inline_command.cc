#include "protocols/raft/inline_command.h"

#include <algorithm>
#include <charconv>
#include <cstdint>

namespace raft::resp {
namespace {

// Redis skips all of these between words, but a vertical tab or a form feed does not end an unquoted word.
constexpr std::string_view kSpaces = " \t\r\n\v\f";
constexpr std::string_view kEndsOfUnquotedText = " \t\r\n\"'";

char TakeByte(std::string_view& text) {
  const char byte = text.front();
  text.remove_prefix(1);
  return byte;
}

// `text` is what follows a backslash within double quotes. It must not be empty.
char TakeEscape(std::string_view& text) {
  const char letter = TakeByte(text);
  if (letter == 'x' && text.size() >= 2) {
    uint8_t byte = 0;
    const std::string_view digits = text.substr(0, 2);
    const char* const stop = std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr;
    if (stop == digits.data() + digits.size()) {
      text.remove_prefix(digits.size());
      return static_cast<char>(byte);
    }
  }
  const size_t control = std::string_view("nrtba").find(letter);
  return control != std::string_view::npos ? "\n\r\t\b\a"[control] : letter;
}

// Appends the quoted text at the start of `text` to `word`. Returns whether the quote is closed properly.
bool TakeQuotedText(std::string_view& text, std::string& word) {
  const char quote = TakeByte(text);
  while (!text.empty()) {
    const char byte = TakeByte(text);
    if (byte == quote) return text.empty() || kSpaces.find(text.front()) != std::string_view::npos;
    const bool escapes = byte == '\\' && !text.empty() && (quote == '"' || text.front() == quote);
    word += escapes ? TakeEscape(text) : byte;
  }
  return false;
}

}  // namespace

std::optional<std::vector<std::string>> SplitInlineCommand(std::string_view line) {
  std::vector<std::string> words;
  while (true) {
    line.remove_prefix(std::min(line.find_first_not_of(kSpaces), line.size()));
    if (line.empty()) return words;
    std::string& word = words.emplace_back(line.substr(0, line.find_first_of(kEndsOfUnquotedText)));
    line.remove_prefix(word.size());
    if ((line.starts_with('"') || line.starts_with('\'')) && !TakeQuotedText(line, word)) return std::nullopt;
  }
}

}  // namespace raft::resp
