#include "runtime_sim/node/member_moves.h"

#include <algorithm>

#include "runtime_core/trace/members_changed.h"

namespace manyways {
namespace {

// On sockets, a host looks a name up again after this long a silence.
constexpr Duration kUsualTimeToLearn = 1s;

uint32_t MoveOf(const Event& notice) { return static_cast<uint32_t>(notice.count); }

}  // namespace

void MemberMoves::Move(const Fault& fault) {
  const uint32_t own = cursor_.state().member;
  const uint32_t move = cursor_.faults().moves.Move();
  router_.ResetNat();
  const Duration longest = std::min(fault.config.has_lasts() ? ToDuration(fault.config.lasts()) : kUsualTimeToLearn,
                                    fault.HealedAt(cursor_.state().member) - cursor_.clock());
  for (const Address peer : members_) {
    if (peer.member() == own) continue;
    RandomStream random(Hash(Hash(fault.key, uint64_t{own} << 32 | peer.member()), move));
    const Duration delay = random.Between(0s, longest);
    if (delay > cursor_.horizon() - cursor_.clock()) continue;
    router_.Notify(Notice(peer.member(), FaultStep::kLearnMove, move, delay));
  }
  Follow(own, [](Address peer) { return peer.is_member(); });
}

void MemberMoves::Learn(const Event& notice) {
  if (!cursor_.faults().moves.Learn(notice.from, MoveOf(notice))) return;
  Event confirmation = Notice(notice.from, FaultStep::kConfirmMove, MoveOf(notice), 0s);
  confirmation.type = static_cast<uint32_t>(std::min<uint64_t>(cursor_.state().sent, UINT32_MAX));
  router_.Notify(confirmation);
  Follow(notice.from, [&](Address peer) { return peer == Address::Member(notice.from); });
}

void MemberMoves::TakeConfirmation(const Event& notice) {
  cursor_.faults().moves.Confirm(notice.from, MoveOf(notice), notice.type);
}

void MemberMoves::Follow(uint32_t mover, const SimulatedConnections::Filter& filter) {
  connections_.Cut(filter);
  streams_.Cut(filter);
  if (!cursor_.state().running) return;
  MembersChanged change;
  AddMember(mover, *cursor_.faults().moves.EndpointOf(mover), change);
  inputs_.Receive({kFromRuntime, 0, 0, internal::Encode(change).payload()});
}

Event MemberMoves::Notice(uint32_t to, FaultStep step, uint32_t move, Duration delay) const {
  Event notice = FaultEvent(cursor_.clock() + delay, to, step, move);
  notice.from = cursor_.state().member;
  return notice;
}

std::optional<std::string> MemberMoves::MemberChangesSoFar() {
  if (!cursor_.state().watched || cursor_.faults().moves.counts().empty()) return std::nullopt;
  const KnownMoves& moves = cursor_.faults().moves;
  MembersChanged changes;
  for (const auto& [mover, count] : moves.counts()) AddMember(mover, *moves.EndpointOf(mover), changes);
  return changes.SerializeAsString();
}

}  // namespace manyways
