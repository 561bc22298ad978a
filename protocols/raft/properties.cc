#include "protocols/raft/properties.h"

#include <algorithm>

namespace raft {

using manyways::Address;
using std::to_string;

namespace {

// The observers also run in a service, so their memory needs a bound. They forget the entries with the lowest indexes.
template <typename Map>
void ForgetOldest(Map& entries) {
  constexpr size_t kMaxEntries = 100'000;
  if (entries.size() > kMaxEntries) entries.erase(entries.begin());
}

}  // namespace

void Invariant::Complain(Address server, const std::string& text) {
  if (complaint_.empty()) complaint_ = '#' + to_string(server.member()) + ' ' + text;
}

void OneLeaderATerm::On(Address server, const Leads& fact) {
  if (!terms_.insert(fact.term).second) Complain(server, "is the second to lead term " + to_string(fact.term));
}

void LogsMatch::On(Address server, const Logged& fact) {
  ForgetOldest(entries_);
  const Logged& first = entries_.try_emplace({fact.index, fact.term}, fact).first->second;
  if (first.previous_term == fact.previous_term && first.command_hash == fact.command_hash) return;
  Complain(server, "has another log up to entry " + to_string(fact.index) + " of term " + to_string(fact.term));
}

void NoCommittedEntryLost::On(Address /*server*/, const Logged& fact) {
  ForgetOldest(previous_terms_);
  previous_terms_.try_emplace({fact.index, fact.term}, fact.previous_term);
}

void NoCommittedEntryLost::On(Address server, const Applied& fact) {
  ForgetOldest(committed_);
  const Applied& first = committed_.try_emplace(fact.index, fact).first->second;
  if (first.term != fact.term) Complain(server, "applied another entry at index " + to_string(fact.index));
}

void NoCommittedEntryLost::On(Address server, const Leads& fact) {
  // Votes may arrive so late that a later term has already committed more entries. The new leader need not have those.
  const auto is_earlier = [&](const auto& entry) { return entry.second.current_term < fact.term; };
  const auto last = std::find_if(committed_.rbegin(), committed_.rend(), is_earlier);
  if (last == committed_.rend()) return;
  uint64_t term = fact.last_term;
  for (uint64_t index = fact.last_index; index > last->first; --index) {
    const auto previous = previous_terms_.find({index, term});
    if (previous == previous_terms_.end()) return;  // The entry is forgotten, or is from before the trace began.
    term = previous->second;
  }
  if (fact.last_index >= last->first && term == last->second.term) return;
  Complain(server, "leads term " + to_string(fact.term) + " without the committed entry " + to_string(last->first));
}

void Progress::OnStart(Address node) {
  if (StaysBroken(node)) return;
  if (IsOperator(node) || (Params<RaftParams>().has_operation_every() && IsClient(node))) waiting_[node] = false;
}

void Progress::On(Address client, const manyways::Invocation& /*operation*/) {
  if (waiting_.contains(client)) waiting_[client] = Now() >= HealedAt();
}

void Progress::On(Address client, const manyways::Completion& completion) {
  if (waiting_.contains(client) && waiting_[client] && completion.outcome() == manyways::Completion::OK) {
    waiting_.erase(client);
  }
}

void Progress::On(Address /*server*/, const Applied& fact) {
  if (fact.voters == 0 || fact.index <= last_change_) return;
  last_change_ = fact.index;
  if (Now() >= HealedAt()) std::erase_if(waiting_, [](const auto& entry) { return IsOperator(entry.first); });
}

std::string Progress::Explain() const {
  if (IsOperator(waiting_.begin()->first)) return "the voters have not changed since healing";
  return '#' + to_string(waiting_.begin()->first.member()) + " has completed no operation that it began after healing";
}

void MembershipExercised::On(Address /*server*/, const Applied& fact) {
  if (fact.voters == 0 || fact.index <= index_) return;
  (fact.voters > voters_ ? has_grown_ : has_shrunk_) = true;
  index_ = fact.index;
  voters_ = fact.voters;
}

}  // namespace raft
