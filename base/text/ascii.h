#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>

namespace manyways {

// Unlike the functions of <cctype>, these do not depend on the locale, and are safe for the bytes of UTF-8 text.

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool IsLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool IsBlank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' || c == '\v'; }

// Whether the text has digits and nothing else.
constexpr bool IsWholeNumber(std::string_view text) { return !text.empty() && std::ranges::all_of(text, IsDigit); }

inline bool IsAmong(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

inline std::string Lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

// Returns the name in lower case, without ASCII punctuation and blanks, in which programs' spellings of it differ.
inline std::string WithoutPunctuation(std::string_view name) {
  std::string bare = Lowercase(name);
  std::erase_if(bare, [](char c) { return static_cast<unsigned char>(c) < 0x80 && !IsLetter(c) && !IsDigit(c); });
  return bare;
}

// Removes the first `length` bytes from `text`, or all of them if it is shorter, and returns them.
constexpr std::string_view TakePrefix(std::string_view& text, size_t length) {
  const std::string_view prefix = text.substr(0, length);
  text.remove_prefix(prefix.size());
  return prefix;
}

// Removes the first line from `text`, and returns it with its line break, if it has one.
constexpr std::string_view TakeFirstLine(std::string_view& text) {
  return TakePrefix(text, std::min(text.find('\n'), text.size()) + 1);
}

constexpr std::string_view TrimBlanks(std::string_view text) {
  while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
  return text;
}

}  // namespace manyways
