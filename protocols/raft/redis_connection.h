#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <optional>
#include <string>
#include <string_view>

#include "protocols/raft/replica.h"
#include "protocols/raft/resp.h"

namespace raft {

// One Redis client. Its commands take effect, and are answered, in their order: consecutive reads or consecutive writes
// wait for the cluster together, and whatever follows waits for them. Nothing is read or run while the client is not
// reading its replies.
class RedisConnection {
 public:
  explicit RedisConnection(manyways::ByteStream stream) : stream_(stream) {}
  explicit RedisConnection(const FrontEndState::Client& saved);
  void SaveTo(FrontEndState::Client& saved) const;

  // Answers commands for as long as it can. Returns the group that must now wait for the cluster, if there is a new
  // one. It has neither writes nor a RAFT command if it consists of reads. If the client is finished, this closes the
  // stream.
  std::optional<CommandGroup> Serve(const Replica& replica);
  // Takes the outcome of that group. Call Serve() next.
  void Take(const GroupOutcome& outcome);

  // The size of the requests that have been read and not answered, and of the replies for which the stream has no room.
  uint64_t held_bytes() const { return held_bytes_ + unwritten().size(); }
  // Closes the stream now, after a last reply if there is room for that and it would be in its turn.
  void Evict(const std::string& reply);

 private:
  // Returns false if no command has come.
  bool ParseMore();
  CommandGroup TakeGroup(CommandKind kind);
  // Adds a last reply. The stream is closed once that is written.
  void Dismiss(const std::string& reply);
  void Flush();
  std::string_view unwritten() const { return std::string_view(replies_).substr(written_); }

  manyways::ByteStream stream_;
  resp::RequestParser parser_;
  std::list<RedisCommand> commands_;  // Parsed and not answered, except for awaited writes and RAFT commands.
  uint32_t awaited_ = 0;              // The size of the group that waits for the cluster.
  bool awaits_reads_ = false;
  uint32_t cleared_reads_ = 0;  // So many of the first commands are reads that may be answered now.
  // A group has failed. The commands that are already parsed fail too, so that they do not each wait as long.
  bool is_failing_ = false;
  bool is_dismissed_ = false;
  uint64_t held_bytes_ = 0;
  std::string replies_;
  size_t written_ = 0;  // Of replies_.
};

}  // namespace raft
