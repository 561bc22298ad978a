// The text of the reply to INFO.

#include <array>
#include <string_view>

#include "protocols/raft/redis_commands.h"
#include "protocols/raft/resp.h"

namespace raft {
namespace {

bool AsksForSection(const RedisCommand& command, std::string_view section) {
  const std::array<std::string_view, 4> names = {section, "default", "all", "everything"};
  for (int i = 1; i < command.words_size(); ++i) {
    for (const std::string_view name : names) {
      if (resp::IsKeyword(command.words(i), name)) return true;
    }
  }
  return command.words_size() == 1;
}

class InfoText {
 public:
  void BeginSection(std::string_view title) { text_.append(text_.empty() ? "# " : "\r\n# ").append(title) += "\r\n"; }
  void Add(std::string_view name, std::string_view value) { text_.append(name).append(":").append(value) += "\r\n"; }
  void Add(std::string_view name, uint64_t value) { Add(name, std::to_string(value)); }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace

std::string RunInfo(const RedisCommand& command, const ServerInfo& server) {
  InfoText info;
  if (AsksForSection(command, "server")) {
    info.BeginSection("Server");
    info.Add("member", server.member);
  }
  if (AsksForSection(command, "clients")) {
    info.BeginSection("Clients");
    info.Add("connected_clients", server.clients);
  }
  if (AsksForSection(command, "replication")) {
    info.BeginSection("Replication");
    info.Add("role", server.leads ? "leader" : "follower");
    info.Add("term", server.term);
    info.Add("leader", server.leader.is_member() ? std::to_string(server.leader.member()) : "none");
    info.Add("last_index", server.last_index);
    info.Add("commit_index", server.commit_index);
    info.Add("snapshot_index", server.snapshot_index);
    if (server.learner.is_member()) info.Add("learner", server.learner.member());
  }
  if (AsksForSection(command, "keyspace")) {
    info.BeginSection("Keyspace");
    // Redis leaves out a database that is empty.
    if (server.keys > 0) info.Add("db0", "keys=" + std::to_string(server.keys) + ",expires=0,avg_ttl=0");
  }
  return resp::BulkString(info.text());
}

}  // namespace raft
