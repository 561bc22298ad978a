#include "protocols/raft/changes.h"

namespace raft {
namespace {

constexpr int kMaxAnswered = 1024;

}  // namespace

const Change* Changes::Find(uint64_t ticket) const {
  if (state_.has_current() && state_.current().ticket() == ticket) return current();
  for (const auto* list : {&state_.waiting(), &state_.answered()}) {
    for (const Change& change : *list) {
      if (change.ticket() == ticket) return &change;
    }
  }
  return nullptr;
}

manyways::Address Changes::learner() const {
  return state_.current().has_catch_up() ? SubjectOf(state_.current()) : manyways::Address();
}

std::vector<Change> Changes::TakeWaiting() {
  std::vector<Change> waiting(state_.waiting().begin(), state_.waiting().end());
  state_.clear_waiting();
  return waiting;
}

Change Changes::TakeCurrent() {
  Change change = state_.current();
  state_.clear_current();
  return change;
}

void Changes::AddAnswered(Change change) {
  if (state_.answered_size() >= kMaxAnswered) state_.mutable_answered()->DeleteSubrange(0, 1);
  *state_.add_answered() = std::move(change);
}

}  // namespace raft
