#include "protocols/raft/resp.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace raft::resp {
namespace {

constexpr std::string_view kLineEnd = "\r\n";
// Replies are read recursively, so their depth has to be bounded.
constexpr int kMaxArrayDepth = 32;

std::string TextLine(char type, std::string_view text) {
  std::string line(1, type);
  for (const char c : text) line += c == '\r' || c == '\n' ? ' ' : c;
  line += kLineEnd;
  return line;
}

// A type's mark, a number and CR LF, formatted without allocating.
class NumberLine {
 public:
  NumberLine(char type, int64_t number) : bytes_{type} {
    char* end = std::to_chars(&bytes_[1], &bytes_[1 + kMaxDigitsAndSign], number).ptr;
    size_ = std::ranges::copy(kLineEnd, end).out - bytes_.data();
  }

  std::string_view view() const { return {bytes_.data(), size_}; }

 private:
  static constexpr size_t kMaxDigitsAndSign = 20;

  std::array<char, 1 + kMaxDigitsAndSign + kLineEnd.size()> bytes_;
  size_t size_;
};

void Require(bool condition, const char* cause) {
  if (!condition) throw std::invalid_argument(std::string("not a RESP2 reply: ") + cause);
}

// The Read functions remove bytes even if they return nothing.
std::optional<std::string_view> ReadLine(std::string_view& bytes) {
  const size_t size = bytes.find_first_of(kLineEnd);
  if (size == std::string_view::npos || bytes.substr(size) == "\r") return std::nullopt;
  Require(bytes.substr(size).starts_with(kLineEnd), "a line does not end with CR LF");
  const std::string_view line = bytes.substr(0, size);
  bytes.remove_prefix(size + kLineEnd.size());
  return line;
}

std::optional<Reply> ReadBulkString(std::string_view& bytes, uint64_t size) {
  if (bytes.size() < size + kLineEnd.size()) return std::nullopt;
  Require(bytes.substr(size).starts_with(kLineEnd), "a bulk string does not end with CR LF");
  Reply reply{Reply::Kind::kBulkString, std::string(bytes.substr(0, size))};
  bytes.remove_prefix(size + kLineEnd.size());
  return reply;
}

std::optional<Reply> ReadReply(std::string_view& bytes, int depth) {
  if (bytes.empty()) return std::nullopt;
  const char type = bytes.front();
  Require(std::string_view("+-:$*").find(type) != std::string_view::npos, "its first byte names no type");
  bytes.remove_prefix(1);
  const std::optional<std::string_view> line = ReadLine(bytes);
  if (!line) return std::nullopt;
  if (type == '+') return Reply{Reply::Kind::kSimpleString, std::string(*line)};
  if (type == '-') return Reply{Reply::Kind::kError, std::string(*line)};

  const std::optional<int64_t> number = ParseInteger(*line);
  Require(number.has_value(), "a number is malformed");
  if (type == ':') return Reply{Reply::Kind::kInteger, std::string(*line)};
  if (*number == -1) return Reply{Reply::Kind::kNull};
  Require(*number >= 0, "a length is negative");
  if (type == '$') return ReadBulkString(bytes, *number);

  Require(depth < kMaxArrayDepth, "arrays are nested too deeply");
  Reply array{Reply::Kind::kArray};
  for (int64_t i = 0; i < *number; ++i) {
    std::optional<Reply> element = ReadReply(bytes, depth + 1);
    if (!element) return std::nullopt;
    array.elements.push_back(std::move(*element));
  }
  return array;
}

}  // namespace

std::optional<int64_t> ParseInteger(std::string_view text) {
  if (text.empty() || text.starts_with("-0") || (text.starts_with('0') && text.size() > 1)) return std::nullopt;
  int64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  return value;
}

bool IsKeyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, {}, [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
}

std::string SimpleString(std::string_view text) { return TextLine('+', text); }

std::string Error(std::string_view text) { return TextLine('-', text); }

std::string Integer(int64_t value) { return std::string(NumberLine(':', value).view()); }

std::string BulkString(std::string_view bytes) {
  std::string reply;
  AppendBulkString(reply, bytes);
  return reply;
}

std::string Null() { return "$-1\r\n"; }

std::string ArrayHeader(size_t size) { return std::string(NumberLine('*', static_cast<int64_t>(size)).view()); }

void AppendBulkString(std::string& out, std::string_view bytes) {
  const NumberLine header('$', std::ssize(bytes));
  const size_t size = out.size() + header.view().size() + bytes.size() + kLineEnd.size();
  if (size > out.capacity()) out.reserve(std::max(size, 2 * out.capacity()));
  out.append(header.view()).append(bytes).append(kLineEnd);
}

std::string EncodeRequest(const std::vector<std::string>& words) {
  std::string request = ArrayHeader(words.size());
  for (const std::string& word : words) AppendBulkString(request, word);
  return request;
}

std::optional<Reply> TakeReply(std::string_view& bytes) {
  std::string_view rest = bytes;
  std::optional<Reply> reply = ReadReply(rest, 0);
  if (reply) bytes = rest;
  return reply;
}

}  // namespace raft::resp
