// What a Redis client sends to a Raft server. Neither cutting the bytes nor rebuilding the parser from its unparsed
// bytes may change the outcome, and each command must get exactly one well-formed reply.

#include <cstdint>
#include <cstdlib>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "protocols/raft/redis_commands.h"
#include "protocols/raft/resp.h"
#include "protocols/raft/store.h"

namespace raft {
namespace {

struct ParsedRequests {
  bool operator==(const ParsedRequests&) const = default;

  std::vector<std::vector<std::string>> commands;
  std::string error;
  std::string unparsed;  // Left empty after an error, since the parser then drops what arrives.
};

enum class Feeding { kWhole, kByteByByte, kRandomPiecesWithRebuilds };

ParsedRequests ParseRequests(std::string_view bytes, Feeding feeding) {
  // The seed depends on the input, so that the fuzzer can move the cuts.
  std::minstd_rand random(std::hash<std::string_view>()(bytes));
  ParsedRequests parsed;
  resp::RequestParser parser;
  const auto perhaps_rebuild = [&] {
    if (feeding != Feeding::kRandomPiecesWithRebuilds || random() % 2 == 0) return;
    const std::string unparsed(parser.unparsed());
    parser = {};
    parser.Add(unparsed);
  };
  while (!bytes.empty()) {
    size_t size = feeding == Feeding::kWhole ? bytes.size() : 1;
    if (feeding == Feeding::kRandomPiecesWithRebuilds) size += random() % (8 + bytes.size() / 8);
    const std::string_view piece = bytes.substr(0, size);
    bytes.remove_prefix(piece.size());
    perhaps_rebuild();
    parser.Add(piece);
    while (const std::optional<RedisCommand> command = parser.Next()) {
      parsed.commands.emplace_back(command->words().begin(), command->words().end());
      perhaps_rebuild();
    }
  }
  parsed.error = parser.error();
  if (parsed.error.empty()) parsed.unparsed = parser.unparsed();
  return parsed;
}

resp::Reply::Kind CheckReply(std::string_view bytes) {
  const std::optional<resp::Reply> reply = resp::TakeReply(bytes);
  if (!reply || !bytes.empty()) std::abort();
  return reply->kind;
}

void CheckCommand(const std::vector<std::string>& words, Store& store) {
  resp::RequestParser parser;
  parser.Add(resp::EncodeRequest(words));
  const RedisCommand command = parser.Next().value();
  if (std::vector(command.words().begin(), command.words().end()) != words) std::abort();

  const CommandKind kind = KindOf(command);
  if (kind == CommandKind::kLocal || kind == CommandKind::kQuit) CheckReply(RunLocal(command));
  if (kind == CommandKind::kInfo) CheckReply(RunInfo(command, {}));
  if (kind == CommandKind::kRead) CheckReply(RunRead(command, store));

  // Any command can reach RunWrite(), since a message can put it into the log.
  const uint64_t weight = store.weight();
  const bool is_refused = CheckReply(RunWrite(command, store)) == resp::Reply::Kind::kError;
  if (is_refused ? store.weight() != weight : kind != CommandKind::kWrite) std::abort();
}

void CheckAsReplies(std::string_view bytes) {
  const size_t size = bytes.size();
  try {
    if (resp::TakeReply(bytes).has_value() != (bytes.size() < size)) std::abort();
  } catch (const std::invalid_argument&) {
    if (bytes.size() != size) std::abort();
  }
}

}  // namespace
}  // namespace raft

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const raft::ParsedRequests parsed = raft::ParseRequests(bytes, raft::Feeding::kWhole);
  if (raft::ParseRequests(bytes, raft::Feeding::kByteByByte) != parsed) std::abort();
  if (raft::ParseRequests(bytes, raft::Feeding::kRandomPiecesWithRebuilds) != parsed) std::abort();
  if (!parsed.error.empty()) raft::CheckReply(parsed.error);

  raft::Store store;
  for (const std::vector<std::string>& words : parsed.commands) raft::CheckCommand(words, store);
  raft::CheckAsReplies(bytes);
  return 0;
}
