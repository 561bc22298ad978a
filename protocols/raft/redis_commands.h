#pragma once

// The meaning of Redis's commands. Each function that runs a command returns its encoded reply.

#include <cstddef>
#include <cstdint>
#include <string>

#include "api/address.h"
#include "protocols/raft/raft.pb.h"
#include "protocols/raft/store.h"

namespace raft {

// The limit for a key, and for a value.
inline constexpr size_t kMaxRedisValueBytes = 1 << 20;
// The limit for the values in one reply to MGET.
inline constexpr size_t kMaxRedisReplyBytes = 16 << 20;

enum class CommandKind : uint8_t {
  kLocal,  // It needs no store. This includes every command that is unknown, or refused whatever the store holds.
  kInfo,
  kRead,
  kWrite,
  kMembership,
  kQuit,
  kHttp,  // A line of an HTTP request, as a web page could make a browser send.
};

// What INFO reports.
struct ServerInfo {
  uint32_t member;
  bool leads;
  uint64_t term;
  manyways::Address leader;  // Null if none is known.
  uint64_t last_index;
  uint64_t commit_index;
  uint64_t snapshot_index;
  size_t clients;
  size_t keys;
  manyways::Address learner = {};  // Null unless this server leads, and another is catching up to be added.
};

// The command must have at least one word.
CommandKind KindOf(const RedisCommand& command);

// Each of these takes a command of the matching kind, and RunLocal() also takes QUIT. RunWrite() answers any other
// command with an error, even one without words. A write that gets an error has changed nothing.
std::string RunLocal(const RedisCommand& command);
std::string RunInfo(const RedisCommand& command, const ServerInfo& server);
std::string RunRead(const RedisCommand& command, const Store& store);
std::string RunWrite(const RedisCommand& command, Store& store);

}  // namespace raft
