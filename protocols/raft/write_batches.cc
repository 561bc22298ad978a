#include "protocols/raft/write_batches.h"

#include <algorithm>
#include <chrono>

namespace raft {
namespace {

using Kind = GroupOutcome::Kind;

// How many batches may be under way. With more of them, each is smaller, and the work for an entry is shared less.
constexpr int kLanes = 2;
// The replies to a batch stay in its session, and are applied in one step.
constexpr int kFullCount = 4096;
// A batch travels over a connection, and is sent again as soon as that breaks or the leader changes. This is for the
// rare other ways to lose it.
constexpr manyways::Duration kPatience = std::chrono::seconds(1);

}  // namespace

WriteBatches::WriteBatches(Replica& replica, GroupOutcomes& outcomes, WriteBatchesState saved)
    : replica_(replica), outcomes_(outcomes), state_(std::move(saved)) {
  while (state_.lanes_size() < kLanes) state_.add_lanes();
}

void WriteBatches::Forget(manyways::ByteStream stream) {
  auto& waiting = *state_.mutable_waiting();
  const auto own = std::ranges::find(waiting, stream, StreamOf);
  if (own != waiting.end()) waiting.erase(own);
}

bool WriteBatches::is_idle() const {
  return state_.waiting().empty() && std::ranges::none_of(state_.lanes(), &Lane::has_command);
}

void WriteBatches::Repeat() {
  for (Lane& lane : *state_.mutable_lanes()) lane.clear_attempt();
}

void WriteBatches::Advance() {
  ExpireGroups(*state_.mutable_waiting(), outcomes_);
  for (Lane& lane : *state_.mutable_lanes()) {
    if (lane.has_command() && IsPast(lane.deadline()))
      Finish(lane, lane.copies() > 0 ? Kind::kUnknown : Kind::kNoEffect);
    if (!lane.has_command() && !state_.waiting().empty() && replica_.Leader()) Fill(lane);
    if (lane.has_command() && SubmitIfDue(replica_, lane.command(), kPatience, *lane.mutable_attempt())) {
      lane.set_copies(lane.copies() + 1);
    }
  }
}

// A lane without a session gets the command that opens one.
void WriteBatches::Fill(Lane& lane) {
  Command& command = *lane.mutable_command();
  command.set_ticket(NewTicket());
  lane.set_deadline(NewDeadline());
  if (lane.session() == 0) return;
  lane.set_sequence(lane.sequence() + 1);
  command.set_session(lane.session());
  command.set_sequence(lane.sequence());
  size_t bytes = 0;
  for (CommandGroup& group : *state_.mutable_waiting()) {
    if (bytes >= kFullBytes || command.writes_size() >= kFullCount) break;
    bytes += group.bytes();
    for (RedisCommand& write : *group.mutable_writes()) *command.add_writes() = std::move(write);
    group.clear_writes();
    *lane.add_groups() = std::move(group);
  }
  state_.mutable_waiting()->DeleteSubrange(0, lane.groups_size());
}

void WriteBatches::Take(const Answer& answer) {
  for (Lane& lane : *state_.mutable_lanes()) {
    if (!lane.has_command() || lane.command().ticket() != answer.ticket()) continue;
    if (answer.status() == Answer::NOT_LEADER) return lane.set_copies(lane.copies() - 1);
    if (answer.status() == Answer::SESSION_EXPIRED) {
      lane.clear_session();
      return lane.copies() > 1 ? Finish(lane, Kind::kUnknown) : PutBack(lane);
    }
    if (lane.session() == 0) lane.set_session(answer.session());
    return Finish(lane, answer.replies_size() == lane.command().writes_size() ? Kind::kDone : Kind::kUnknown, answer);
  }
}

void WriteBatches::PutBack(Lane& lane) {
  auto write = lane.mutable_command()->mutable_writes()->begin();
  for (CommandGroup& group : *lane.mutable_groups()) {
    for (uint32_t i = 0; i < group.count(); ++i) *group.add_writes() = std::move(*write++);
  }
  for (CommandGroup& later : *state_.mutable_waiting()) *lane.add_groups() = std::move(later);
  state_.mutable_waiting()->Swap(lane.mutable_groups());
  lane.Clear();
}

void WriteBatches::Finish(Lane& lane, Kind kind, const Answer& answer) {
  int next = 0;
  for (const CommandGroup& group : lane.groups()) {
    GroupOutcome& outcome = outcomes_.emplace_back(GroupOutcome{StreamOf(group), kind});
    for (uint32_t i = 0; i < group.count() && kind == Kind::kDone; ++i) outcome.replies += answer.replies(next++);
  }
  lane.clear_command();
  lane.clear_groups();
  lane.clear_attempt();
  lane.clear_copies();
}

}  // namespace raft
