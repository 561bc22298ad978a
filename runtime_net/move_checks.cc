#include "runtime_net/move_checks.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <utility>
#include <vector>

#include "base/entropy.h"
#include "runtime_core/observing/logging.h"

namespace manyways {

void MoveChecks::NoteDatagram(uint32_t member, const Endpoint& source, Time now) {
  // A NAT may give the member's datagrams a port that takes no connections.
  const AddressBook::Entry& entry = book_[member];
  Begin(member, {source.ip, entry.listens_elsewhere ? entry.port : source.port}, false, now);
}

void MoveChecks::NoteConnection(uint32_t member, const Endpoint& source, Time now) {
  const AddressBook::Entry& entry = book_[member];
  Begin(member, {source.ip, entry.endpoint.port != 0 ? entry.endpoint.port : entry.port}, true, now);
}

void MoveChecks::Begin(uint32_t member, const Endpoint& endpoint, bool is_guess, Time now) {
  if (endpoint == book_[member].endpoint || book_.IsOwn(member)) return;
  if (const auto found = checks_.find(member); found != checks_.end()) {
    const Check& check = found->second;
    if (check.new_address.endpoint == endpoint) return;
    if (!check.is_over && (is_guess || check.new_address.has_answered)) return;
  }
  const Target old_address{book_[member].endpoint, SystemRandomBits()};
  checks_.insert_or_assign(member, Check{old_address, {endpoint, SystemRandomBits()}, now});
}

bool MoveChecks::Hear(uint32_t member, std::string_view message, std::optional<std::string>& answer) {
  Challenge theirs;
  if (message.size() != sizeof theirs || !ReadHeader(message, theirs) ||
      Challenge().signature.Check(theirs.signature) || theirs.protocol != protocol_) {
    return false;
  }
  if (std::exchange(theirs.is_answer, 1) == 0) {
    answer = BytesOf(theirs);
  } else if (const auto found = checks_.find(member); found != checks_.end()) {
    for (Target* const target : {&found->second.old_address, &found->second.new_address}) {
      target->has_answered = target->has_answered || target->challenge == theirs.number;
    }
  }
  return true;
}

void MoveChecks::Advance(Time now) {
  std::vector<std::pair<uint32_t, Endpoint>> moves;
  for (auto next = checks_.begin(); next != checks_.end();) {
    auto& [member, check] = *next;
    // The cluster file or a name may have moved the member in the meantime.
    const bool is_outdated = !book_.HasHost(member) || book_[member].endpoint != check.old_address.endpoint ||
                             (check.is_over && now - check.began >= kNewPatience + kRest);
    const bool has_moved = !is_outdated && Advance(member, check, now);
    if (has_moved) moves.emplace_back(member, check.new_address.endpoint);
    next = is_outdated || has_moved ? checks_.erase(next) : std::next(next);
  }
  for (const auto& [member, endpoint] : moves) Move(member, endpoint, now);
}

bool MoveChecks::Advance(uint32_t member, Check& check, Time now) {
  check.is_over = check.is_over || check.old_address.has_answered;
  if (check.is_over) return false;
  const bool had_no_address = check.old_address.endpoint == Endpoint();
  if (check.new_address.has_answered && (had_no_address || now - check.began >= kOldPatience)) return true;
  if (now - check.began >= kNewPatience) {
    check.is_over = true;
    Warn(
        fmt::format("member {} is heard from elsewhere, but answers neither at its known address nor at {}; correct "
                    "the cluster file, and send SIGHUP",
                    member, fmt::streamed(check.new_address.endpoint)));
  } else if (now >= check.challenge_at) {
    check.challenge_at = now + kChallengeEvery;
    // The new address comes first, because only the first datagram makes the guard greet a peer.
    for (const Target& target : {check.new_address, check.old_address}) {
      if (target.has_answered || target.endpoint == Endpoint()) continue;
      send_(member, target.endpoint, BytesOf(Challenge{.protocol = protocol_, .number = target.challenge}));
    }
  }
  return false;
}

// The host's other members have probably moved too, and may never send anything that would show it.
void MoveChecks::Move(uint32_t member, const Endpoint& endpoint, Time now) {
  book_.Move(member, endpoint);
  const AddressBook::Entry& moved = book_[member];
  for (uint32_t other = 0; other < book_.size(); ++other) {
    if (book_[other].host != moved.host) continue;
    Begin(other, {endpoint.ip, static_cast<uint16_t>(endpoint.port + book_[other].port - moved.port)}, true, now);
  }
}

}  // namespace manyways
