#include "protocols/raft/redis_commands.h"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "protocols/raft/membership_commands.h"
#include "protocols/raft/resp.h"

namespace raft {
namespace {

// Redis treats some words as C strings, and so ignores whatever follows a NUL in them.
std::string_view UpToNul(std::string_view word) { return word.substr(0, word.find('\0')); }

std::string UnknownCommandError(const RedisCommand& command) {
  constexpr size_t kQuotedBytes = 128;
  std::string arguments;
  for (int i = 1; i < command.words_size() && arguments.size() < kQuotedBytes; ++i) {
    const std::string_view argument = UpToNul(command.words(i)).substr(0, kQuotedBytes - arguments.size());
    arguments.append("'").append(argument).append("' ");
  }
  const std::string name(UpToNul(command.words(0)).substr(0, kQuotedBytes));
  return resp::Error("ERR unknown command '" + name + "', with args beginning with: " + arguments);
}

std::string TooLargeError() {
  return resp::Error("ERR a key or value may have at most " + std::to_string(kMaxRedisValueBytes) + " bytes");
}

struct SetOptions {
  bool only_if_absent = false;
  bool only_if_present = false;
  std::optional<std::string> error;
};

SetOptions ParseSetOptions(const RedisCommand& command) {
  constexpr std::array<std::string_view, 6> kUnsupported = {"ex", "px", "exat", "pxat", "keepttl", "get"};
  SetOptions options;
  for (int i = 3; i < command.words_size() && !options.error; ++i) {
    const std::string_view word = UpToNul(command.words(i));
    const auto is = [word](std::string_view option) { return resp::IsKeyword(word, option); };
    if (is("nx") && !options.only_if_present) {
      options.only_if_absent = true;
    } else if (is("xx") && !options.only_if_absent) {
      options.only_if_present = true;
    } else if (std::ranges::any_of(kUnsupported, is)) {
      options.error =
          resp::Error(std::string("ERR SET option '").append(word).append("' is not supported, only NX and XX are"));
    } else {
      options.error = resp::Error("ERR syntax error");
    }
  }
  return options;
}

// The functions that run the commands rely on the checks of Refusal().

std::string RunPing(const RedisCommand& command) {
  return command.words_size() == 1 ? resp::SimpleString("PONG") : resp::BulkString(command.words(1));
}

std::string RunEcho(const RedisCommand& command) { return resp::BulkString(command.words(1)); }

std::string RunQuit(const RedisCommand& /*command*/) { return resp::SimpleString("OK"); }

std::string RunGet(const RedisCommand& command, const Store& store) {
  const std::string* const value = store.Find(command.words(1));
  return value != nullptr ? resp::BulkString(*value) : resp::Null();
}

std::string RunMget(const RedisCommand& command, const Store& store) {
  std::vector<const std::string*> values;
  size_t value_bytes = 0;
  for (int i = 1; i < command.words_size(); ++i) {
    if (const std::string* const value = values.emplace_back(store.Find(command.words(i))))
      value_bytes += value->size();
  }
  if (value_bytes > kMaxRedisReplyBytes) {
    return resp::Error("ERR the values in one reply may have at most " + std::to_string(kMaxRedisReplyBytes) +
                       " bytes, so ask for fewer keys");
  }
  std::string reply = resp::ArrayHeader(values.size());
  for (const std::string* const value : values) {
    value != nullptr ? resp::AppendBulkString(reply, *value) : static_cast<void>(reply += resp::Null());
  }
  return reply;
}

std::string RunExists(const RedisCommand& command, const Store& store) {
  int64_t present = 0;
  for (int i = 1; i < command.words_size(); ++i) present += store.Find(command.words(i)) != nullptr;
  return resp::Integer(present);
}

std::string RunDbsize(const RedisCommand& /*command*/, const Store& store) {
  return resp::Integer(static_cast<int64_t>(store.key_count()));
}

std::string RunSet(const RedisCommand& command, Store& store) {
  const SetOptions options = ParseSetOptions(command);
  const std::string& key = command.words(1);
  if (options.only_if_absent && store.Find(key) != nullptr) return resp::Null();
  if (options.only_if_present && store.Find(key) == nullptr) return resp::Null();
  store.Put(key, command.words(2));
  return resp::SimpleString("OK");
}

std::string RunMset(const RedisCommand& command, Store& store) {
  for (int i = 1; i < command.words_size(); i += 2) store.Put(command.words(i), command.words(i + 1));
  return resp::SimpleString("OK");
}

std::string RunDel(const RedisCommand& command, Store& store) {
  int64_t removed = 0;
  for (int i = 1; i < command.words_size(); ++i) removed += store.Remove(command.words(i));
  return resp::Integer(removed);
}

// Runs both INCR and INCRBY.
std::string RunIncr(const RedisCommand& command, Store& store) {
  const std::string* const value = store.Find(command.words(1));
  const std::optional<int64_t> step = command.words_size() > 2 ? resp::ParseInteger(command.words(2)) : 1;
  const std::optional<int64_t> number = value != nullptr ? resp::ParseInteger(*value) : 0;
  if (!number || !step) return resp::Error("ERR value is not an integer or out of range");
  int64_t sum = 0;
  if (__builtin_add_overflow(*number, *step, &sum)) return resp::Error("ERR increment or decrement would overflow");
  store.Put(command.words(1), std::to_string(sum));
  return resp::Integer(sum);
}

std::string RunAppend(const RedisCommand& command, Store& store) {
  const std::string* const value = store.Find(command.words(1));
  if (value != nullptr && value->size() + command.words(2).size() > kMaxRedisValueBytes) return TooLargeError();
  return resp::Integer(static_cast<int64_t>(store.Append(command.words(1), command.words(2))));
}

constexpr int kAnyNumber = std::numeric_limits<int>::max();

struct CommandDefinition {
  std::string_view name;
  CommandKind kind;
  int least_arguments;
  int most_arguments;
  // Only the function that suits the kind is set.
  std::string (*run_local)(const RedisCommand&) = nullptr;
  std::string (*run_read)(const RedisCommand&, const Store&) = nullptr;
  std::string (*run_write)(const RedisCommand&, Store&) = nullptr;
};

// The search is linear, so the most frequent commands come first.
constexpr std::array<CommandDefinition, 15> kCommandDefinitions = {{
    {"get", CommandKind::kRead, 1, 1, nullptr, RunGet},
    {"set", CommandKind::kWrite, 2, kAnyNumber, nullptr, nullptr, RunSet},
    {"incr", CommandKind::kWrite, 1, 1, nullptr, nullptr, RunIncr},
    {"incrby", CommandKind::kWrite, 2, 2, nullptr, nullptr, RunIncr},
    {"del", CommandKind::kWrite, 1, kAnyNumber, nullptr, nullptr, RunDel},
    {"append", CommandKind::kWrite, 2, 2, nullptr, nullptr, RunAppend},
    {"mset", CommandKind::kWrite, 2, kAnyNumber, nullptr, nullptr, RunMset},
    {"mget", CommandKind::kRead, 1, kAnyNumber, nullptr, RunMget},
    {"exists", CommandKind::kRead, 1, kAnyNumber, nullptr, RunExists},
    {"dbsize", CommandKind::kRead, 0, 0, nullptr, RunDbsize},
    {"ping", CommandKind::kLocal, 0, 1, RunPing},
    {"echo", CommandKind::kLocal, 1, 1, RunEcho},
    {"quit", CommandKind::kQuit, 0, kAnyNumber, RunQuit},
    {"info", CommandKind::kInfo, 0, kAnyNumber},
    {"raft", CommandKind::kMembership, 1, kAnyNumber},
}};

// Returns null if the command is unknown.
const CommandDefinition* DefinitionOf(const RedisCommand& command) {
  for (const CommandDefinition& definition : kCommandDefinitions) {
    if (resp::IsKeyword(command.words(0), definition.name)) return &definition;
  }
  return nullptr;
}

// Returns the error that the command gets whatever the store holds, if there is one.
std::optional<std::string> Refusal(const RedisCommand& command, const CommandDefinition& definition) {
  const int arguments = command.words_size() - 1;
  if (arguments < definition.least_arguments || arguments > definition.most_arguments ||
      (definition.name == "mset" && arguments % 2 != 0)) {
    return resp::Error(std::string("ERR wrong number of arguments for '").append(definition.name).append("' command"));
  }
  if (definition.name == "set") {
    if (SetOptions options = ParseSetOptions(command); options.error) return std::move(options.error);
  }
  if (definition.kind == CommandKind::kMembership) {
    const std::variant<MembershipRequest, std::string> parsed = ParseMembershipRequest(command);
    if (const std::string* const error = std::get_if<std::string>(&parsed)) return *error;
  }
  const bool uses_store = definition.kind == CommandKind::kRead || definition.kind == CommandKind::kWrite;
  const auto is_too_large = [](const std::string& word) { return word.size() > kMaxRedisValueBytes; };
  if (uses_store && std::any_of(command.words().begin(), command.words().end(), is_too_large)) return TooLargeError();
  return std::nullopt;
}

// Runs the command with one of its definition's functions, unless that is not set or the command is refused.
template <typename Function, typename... Stores>
std::string CheckAndRun(Function CommandDefinition::* function, const RedisCommand& command, Stores&... store) {
  if (command.words().empty()) return resp::Error("ERR empty command");
  const CommandDefinition* const definition = DefinitionOf(command);
  if (definition == nullptr) return UnknownCommandError(command);
  if (std::optional<std::string> error = Refusal(command, *definition)) return std::move(*error);
  if (definition->*function == nullptr) return resp::Error("ERR this kind of command cannot run here");
  return (definition->*function)(command, store...);
}

}  // namespace

CommandKind KindOf(const RedisCommand& command) {
  if (const CommandDefinition* const definition = DefinitionOf(command)) {
    return Refusal(command, *definition) ? CommandKind::kLocal : definition->kind;
  }
  const std::string_view name = UpToNul(command.words(0));
  return resp::IsKeyword(name, "post") || resp::IsKeyword(name, "host:") ? CommandKind::kHttp : CommandKind::kLocal;
}

std::string RunLocal(const RedisCommand& command) { return CheckAndRun(&CommandDefinition::run_local, command); }

std::string RunRead(const RedisCommand& command, const Store& store) {
  return CheckAndRun(&CommandDefinition::run_read, command, store);
}

std::string RunWrite(const RedisCommand& command, Store& store) {
  return CheckAndRun(&CommandDefinition::run_write, command, store);
}

}  // namespace raft
