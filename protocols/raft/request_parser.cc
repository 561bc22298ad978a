// The parser accepts what Redis accepts, which is more than the specification allows: the byte after a length's CR, and
// the two bytes after a bulk string, are skipped whatever they are.

#include <algorithm>
#include <limits>
#include <utility>

#include "protocols/raft/inline_command.h"
#include "protocols/raft/resp.h"

namespace raft::resp {
namespace {

constexpr std::string_view kHeaderEnd = "\r\n";
constexpr size_t kLeastBulkStringBytes = std::string_view("$0\r\n\r\n").size();
// Enough for ordinary requests to reuse the buffer, and little enough for thousands of idle connections.
constexpr size_t kIdleCapacity = 4 << 10;

// Lengths that Redis refuses too get its error. Those that only our lower limits refuse get one that names the limit.
constexpr int64_t kMaxWordsInRedis = std::numeric_limits<int32_t>::max();
constexpr int64_t kMaxBulkBytesInRedis = 512 << 20;

// `array` must be a complete and valid array of `words` bulk strings.
RedisCommand CopyWords(std::string_view array, size_t words) {
  const auto take_header = [&array] {
    const std::string_view number = array.substr(1, array.find('\r') - 1);
    array.remove_prefix(1 + number.size() + kHeaderEnd.size());
    return number;
  };
  take_header();
  RedisCommand command;
  command.mutable_words()->Reserve(static_cast<int>(words));
  while (!array.empty()) {
    const size_t size = ParseInteger(take_header()).value();
    command.add_words()->assign(array.substr(0, size));
    array.remove_prefix(size + kHeaderEnd.size());
  }
  return command;
}

}  // namespace

void RequestParser::Add(std::string_view bytes) {
  if (!error_.empty()) return;
  // Waiting until half of the buffer is consumed keeps the cost of moving the rest linear.
  if (start_ >= unparsed().size()) buffer_.erase(0, std::exchange(start_, 0));
  buffer_.append(bytes);
}

std::optional<RedisCommand> RequestParser::Next() {
  while (error_.empty() && !unparsed().empty()) {
    std::optional<RedisCommand> command = unparsed().front() == '*' ? TakeArray() : TakeInlineCommand();
    if (!command || !command->words().empty()) return command;
  }
  return std::nullopt;
}

std::optional<RedisCommand> RequestParser::TakeInlineCommand() {
  // A CR before the LF needs no care, since it counts as a space.
  const std::optional<std::string_view> line = PeekLine("\n", "too big inline request");
  if (!line) return std::nullopt;
  std::optional<std::vector<std::string>> words = SplitInlineCommand(*line);
  if (!words) {
    Fail("unbalanced quotes in request");
    return std::nullopt;
  }
  RedisCommand command;
  for (std::string& word : *words) command.add_words(std::move(word));
  Consume(line->size() + 1);
  return command;
}

std::optional<RedisCommand> RequestParser::TakeArray() {
  if (checked_ == 0 && !CheckArrayHeader()) return std::nullopt;
  for (; missing_words_ > 0; --missing_words_) {
    if (!CheckBulkString()) return std::nullopt;
  }
  RedisCommand command = CopyWords(unparsed().substr(0, checked_), words_);
  Consume(checked_);
  return command;
}

bool RequestParser::CheckArrayHeader() {
  const std::optional<std::string_view> line = PeekLine(kHeaderEnd, "too big mbulk count string");
  if (!line) return false;
  const std::optional<int64_t> words = ParseInteger(line->substr(1));
  if (!words || *words > kMaxWordsInRedis) return Fail("invalid multibulk length");
  if (std::cmp_greater(*words, kMaxRequestWords)) {
    return Fail("a request may have at most " + std::to_string(kMaxRequestWords) + " words");
  }
  words_ = missing_words_ = std::max<int64_t>(*words, 0);
  searched_ = checked_ = line->size() + kHeaderEnd.size();
  return true;
}

bool RequestParser::CheckBulkString() {
  const std::optional<std::string_view> line = PeekLine(kHeaderEnd, "too big bulk count string");
  if (!line) return false;
  if (!line->starts_with('$')) return Fail(std::string("expected '$', got '") + unparsed()[checked_] + '\'');
  const std::optional<int64_t> size = ParseInteger(line->substr(1));
  if (!size || *size < 0 || *size > kMaxBulkBytesInRedis) return Fail("invalid bulk length");
  const size_t end = checked_ + line->size() + *size + 2 * kHeaderEnd.size();
  if (end + (missing_words_ - 1) * kLeastBulkStringBytes > kMaxRequestBytes) {
    return Fail("a request may have at most " + std::to_string(kMaxRequestBytes) + " bytes");
  }
  if (end > unparsed().size()) return false;
  searched_ = checked_ = end;
  return true;
}

std::optional<std::string_view> RequestParser::PeekLine(std::string_view ending, std::string_view cause_if_too_long) {
  const std::string_view bytes = unparsed().substr(0, checked_ + kMaxLineBytes + 1);
  // Redis's search stops at a NUL, so a line that contains one never ends.
  while (searched_ < bytes.size() && bytes[searched_] != ending.front() && bytes[searched_] != '\0') ++searched_;
  if (searched_ == bytes.size() || bytes[searched_] == '\0') {
    if (bytes.size() - checked_ > kMaxLineBytes) Fail(cause_if_too_long);
    return std::nullopt;
  }
  if (searched_ + ending.size() > unparsed().size()) return std::nullopt;
  return bytes.substr(checked_, searched_ - checked_);
}

void RequestParser::Consume(size_t size) {
  start_ += size;
  searched_ = checked_ = 0;
  if (buffer_.capacity() > std::max(kIdleCapacity, 4 * unparsed().size())) {
    // Assigning would keep the old memory.
    std::string(unparsed()).swap(buffer_);
    start_ = 0;
  }
}

bool RequestParser::Fail(std::string_view cause) {
  error_ = Error(std::string("ERR Protocol error: ").append(cause));
  return false;
}

}  // namespace raft::resp
