#pragma once

// RESP2, the wire format of Redis.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocols/raft/raft.pb.h"

namespace raft::resp {

// The most bytes that one request may take on the wire.
inline constexpr size_t kMaxRequestBytes = 16 << 20;
// The most words in one request. A command runs in one step, which has to stay well below an election's time-out.
inline constexpr size_t kMaxRequestWords = 1 << 16;
// The most bytes before the end of an inline command, or of a line that gives a length.
inline constexpr size_t kMaxLineBytes = 64 << 10;

// Splits a client's bytes into commands, which are arrays of bulk strings or inline commands. The result does not
// depend on where the bytes are cut, and the work is linear in their number.
class RequestParser {
 public:
  // Bytes that arrive after an error are dropped.
  void Add(std::string_view bytes);
  // Returns the next command, which has at least one word. Returns nothing if more bytes are needed, or at an error.
  std::optional<RedisCommand> Next();
  // Empty until Next() has met a violation of the protocol. Then it is the reply to send before closing the connection.
  const std::string& error() const { return error_; }
  // The bytes that have not become a command yet. A new parser that is given them behaves as this one does.
  std::string_view unparsed() const { return std::string_view(buffer_).substr(start_); }
  // The memory that the parser holds: a few KiB, or a small multiple of the size of unparsed().
  size_t capacity() const { return buffer_.capacity(); }

 private:
  // These two return a command without words for a request that is to be skipped.
  std::optional<RedisCommand> TakeInlineCommand();
  std::optional<RedisCommand> TakeArray();
  // Each of these moves `checked_` past one part of an array, and returns whether it could.
  bool CheckArrayHeader();
  bool CheckBulkString();
  // Returns the line that begins at `checked_`, without `ending`, which consists of CR LF or of LF.
  std::optional<std::string_view> PeekLine(std::string_view ending, std::string_view cause_if_too_long);
  void Consume(size_t size);
  // Always returns false.
  bool Fail(std::string_view cause);

  std::string buffer_;
  size_t start_ = 0;  // Where unparsed() begins in the buffer.
  std::string error_;

  // The progress through the first request of unparsed(). No word is copied until the request is complete.
  size_t checked_ = 0;   // The size of the parts that are complete and valid.
  size_t searched_ = 0;  // The current line does not end before this offset.
  size_t words_ = 0;
  size_t missing_words_ = 0;
};

// Accepts only the one way in which Redis writes each integer: no plus sign, spaces or leading zeros, and no "-0".
std::optional<int64_t> ParseInteger(std::string_view text);
// Returns whether `word` is `keyword` in any case. `keyword` must be in lower case.
bool IsKeyword(std::string_view word, std::string_view keyword);

// These return one encoded reply. An error's text begins with its code, such as "ERR". A simple string and an error
// are one line, so each CR or LF in their text becomes a space.
std::string SimpleString(std::string_view text);
std::string Error(std::string_view text);
std::string Integer(int64_t value);
std::string BulkString(std::string_view bytes);
std::string Null();

// An array is its header followed by that many replies.
std::string ArrayHeader(size_t size);
void AppendBulkString(std::string& out, std::string_view bytes);

// The client's side.

std::string EncodeRequest(const std::vector<std::string>& words);

struct Reply {
  enum class Kind : uint8_t { kSimpleString, kError, kInteger, kBulkString, kNull, kArray };

  Kind kind;
  std::string text = {};  // An integer is given in decimal.
  std::vector<Reply> elements = {};
};

// Removes the first reply from `bytes`. Returns nothing, and removes nothing, if the reply is not complete yet. Throws
// std::invalid_argument if the bytes are no reply.
std::optional<Reply> TakeReply(std::string_view& bytes);

}  // namespace raft::resp
