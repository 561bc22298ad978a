#include "protocols/raft/redis_connection.h"

#include <algorithm>
#include <utility>
#include <variant>

#include "protocols/raft/membership_commands.h"
#include "protocols/raft/write_batches.h"

namespace raft {
namespace {

using manyways::StreamStatus;

// These bound the work and the memory for one client, whatever it pipelines.
constexpr size_t kMaxCommands = 1024;
constexpr size_t kMaxBytesInARead = 64 << 10;
constexpr size_t kFullReplyBytes = 64 << 10;

std::string NoEffectError() { return resp::Error("CLUSTERDOWN no quorum answered in time; the command had no effect"); }

std::string UnknownOutcomeError() {
  return resp::Error("TIMEOUT no quorum answered in time; the write may have happened, or may still happen");
}

std::string NotAMemberError() {
  return resp::Error("CLUSTERDOWN this server is not a member of the cluster; read from one that RAFT MEMBERS lists");
}

bool NeedsQuorum(CommandKind kind) {
  return kind == CommandKind::kRead || kind == CommandKind::kWrite || kind == CommandKind::kMembership;
}

}  // namespace

RedisConnection::RedisConnection(const FrontEndState::Client& saved)
    : stream_(manyways::StreamId{saved.stream()}),
      commands_(saved.commands().begin(), saved.commands().end()),
      awaited_(saved.awaited()),
      awaits_reads_(saved.awaits_reads()),
      cleared_reads_(saved.cleared_reads()),
      is_failing_(saved.is_failing()),
      is_dismissed_(saved.is_dismissed()),
      held_bytes_(saved.held_bytes()),
      replies_(saved.replies()) {
  parser_.Add(saved.unparsed());
}

void RedisConnection::SaveTo(FrontEndState::Client& saved) const {
  saved.set_stream(static_cast<uint64_t>(stream_.id()));
  saved.set_unparsed(std::string(parser_.unparsed()));
  for (const RedisCommand& command : commands_) *saved.add_commands() = command;
  saved.set_awaited(awaited_);
  saved.set_awaits_reads(awaits_reads_);
  saved.set_cleared_reads(cleared_reads_);
  saved.set_is_failing(is_failing_);
  saved.set_is_dismissed(is_dismissed_);
  saved.set_replies(std::string(unwritten()));
  saved.set_held_bytes(held_bytes_);
}

std::optional<CommandGroup> RedisConnection::Serve(const Replica& replica) {
  std::optional<CommandGroup> group;
  while (awaited_ == 0 && !is_dismissed_) {
    if (unwritten().size() >= kFullReplyBytes) Flush();
    if (unwritten().size() >= kFullReplyBytes) return std::nullopt;
    if (commands_.empty() && !ParseMore()) {
      if (!parser_.error().empty() || stream_.status() == StreamStatus::kEnded) Dismiss(parser_.error());
      break;
    }
    const RedisCommand& command = commands_.front();
    const CommandKind kind = cleared_reads_ > 0 ? CommandKind::kRead : KindOf(command);
    if (NeedsQuorum(kind) && cleared_reads_ == 0 && !is_failing_) {
      group = TakeGroup(kind);
      break;
    }
    if (kind == CommandKind::kQuit || kind == CommandKind::kHttp) {
      Dismiss(kind == CommandKind::kQuit ? RunLocal(command) : "");
      break;
    }
    replies_ += cleared_reads_ > 0           ? RunRead(command, replica.store())
                : NeedsQuorum(kind)          ? NoEffectError()
                : kind == CommandKind::kInfo ? RunInfo(command, replica.Info())
                                             : RunLocal(command);
    cleared_reads_ -= cleared_reads_ > 0 ? 1 : 0;
    commands_.pop_front();
  }
  Flush();
  if (is_dismissed_ && replies_.empty()) stream_.Close();
  return group;
}

bool RedisConnection::ParseMore() {
  is_failing_ = false;
  held_bytes_ = parser_.unparsed().size();
  while (commands_.size() < kMaxCommands) {
    if (std::optional<RedisCommand> command = parser_.Next()) {
      commands_.push_back(*std::move(command));
    } else if (commands_.empty() && parser_.error().empty() && !stream_.Peek().empty()) {
      const std::string bytes = stream_.Take(kMaxBytesInARead);
      held_bytes_ += bytes.size();
      parser_.Add(bytes);
    } else {
      break;
    }
  }
  return !commands_.empty();
}

CommandGroup RedisConnection::TakeGroup(CommandKind kind) {
  CommandGroup group;
  group.set_stream(static_cast<uint64_t>(stream_.id()));
  group.set_deadline(NewDeadline());
  awaits_reads_ = kind == CommandKind::kRead;
  if (kind == CommandKind::kMembership) {
    *group.mutable_membership() = std::get<MembershipRequest>(ParseMembershipRequest(commands_.front()));
    commands_.pop_front();
    awaited_ = 1;
    return group;
  }
  auto next = commands_.begin();
  for (; next != commands_.end() && group.bytes() < WriteBatches::kFullBytes && KindOf(*next) == kind; ++next) {
    ++awaited_;
    if (awaits_reads_) continue;
    group.set_bytes(group.bytes() + next->ByteSizeLong());
    *group.add_writes() = std::move(*next);
  }
  if (!awaits_reads_) commands_.erase(commands_.begin(), next);
  group.set_count(awaited_);
  return group;
}

void RedisConnection::Take(const GroupOutcome& outcome) {
  const uint32_t count = std::exchange(awaited_, 0);
  if (outcome.kind == GroupOutcome::Kind::kNotAMember) {
    for (uint32_t i = 0; i < count; ++i) {
      replies_ += NotAMemberError();
      commands_.pop_front();
    }
    return;
  }
  is_failing_ = outcome.kind != GroupOutcome::Kind::kDone;
  if (awaits_reads_) {
    cleared_reads_ = is_failing_ ? 0 : count;
    return;
  }
  replies_ += outcome.replies;
  for (uint32_t i = 0; i < count && is_failing_ && outcome.replies.empty(); ++i) {
    replies_ += outcome.kind == GroupOutcome::Kind::kUnknown ? UnknownOutcomeError() : NoEffectError();
  }
}

// A stream would take a large reply whole, and it would then no longer count as held.
void RedisConnection::Flush() {
  while (!unwritten().empty() && stream_.TryWrite(unwritten().substr(0, kFullReplyBytes))) {
    written_ = std::min(written_ + kFullReplyBytes, replies_.size());
  }
  if (2 * written_ >= replies_.size()) replies_.substr(std::exchange(written_, 0)).swap(replies_);
}

void RedisConnection::Dismiss(const std::string& reply) {
  replies_ += reply;
  is_dismissed_ = true;
}

void RedisConnection::Evict(const std::string& reply) {
  const bool is_in_turn = awaited_ == 0 && commands_.empty() && replies_.empty();
  if (!is_in_turn || !stream_.TryWrite(reply)) stream_.Reset();
  stream_.Close();
}

}  // namespace raft
