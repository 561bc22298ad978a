#include "runtime_sim/tcp/scoreboard.h"

#include <algorithm>

#include "runtime_sim/tcp/segment.h"

namespace manyways {
namespace {

// As in the RFC, reordering is forgotten after this many losses without any.
constexpr uint32_t kLossesToForgetReordering = 16;

}  // namespace

std::optional<Scoreboard::Span> Scoreboard::FirstLost() const {
  if (lost_.empty()) return std::nullopt;
  return Span{lost_.begin()->first, lost_.begin()->second.end};
}

std::optional<Scoreboard::Span> Scoreboard::LastSent() const {
  if (first_tries_.empty()) return std::nullopt;
  return Span{first_tries_.rbegin()->first, first_tries_.rbegin()->second.end};
}

void Scoreboard::NoteSent(Span span, uint32_t packets, bool is_retry, Time now) {
  if (is_retry) Acknowledge(span);
  Sendings& sendings = is_retry ? retries_ : first_tries_;
  sendings.emplace_hint(sendings.end(), span.begin, Sending{span.end, packets, now});
  in_flight_ += packets;
}

uint32_t Scoreboard::Acknowledge(Span span) {
  if (span.begin == span.end) return 0;
  const uint32_t landed = Remove(span, first_tries_) + Remove(span, retries_);
  in_flight_ -= landed;
  return landed + Remove(span, lost_);
}

uint32_t Scoreboard::Remove(Span span, Sendings& sendings) {
  uint32_t removed = 0;
  auto next = sendings.upper_bound(span.begin);
  if (next != sendings.begin() && std::prev(next)->second.end > span.begin) --next;
  while (next != sendings.end() && next->first < span.end) {
    auto [begin, sending] = *next;
    next = sendings.erase(next);
    // A train may be acknowledged in part.
    const auto keep = [&, &whole = sending](uint64_t from, uint64_t to) {
      if (from >= to) return;
      const uint32_t packets = std::min(Segment::PacketsFor(to - from), whole.packets);
      sendings.emplace_hint(next, from, Sending{to, packets, whole.sent_at});
      whole.packets -= packets;
    };
    keep(begin, span.begin);
    keep(span.end, sending.end);
    removed += sending.packets;
  }
  return removed;
}

void Scoreboard::NoteArrival(Time sent_at, uint64_t end, Time now) {
  if (std::pair(sent_at, end) < latest_) {
    slowest_overtaken_ = std::max(slowest_overtaken_, now - sent_at);
    losses_since_reordering_ = 0;
  } else {
    latest_ = {sent_at, end};
    latest_round_trip_ = now - sent_at;
  }
}

bool Scoreboard::DetectLosses(Duration margin, Time now) {
  // Linux allows for one round trip of reordering at most. That suits real paths, but a delay model draws each
  // packet's delay anew, so this allows for all that has been seen.
  const Duration wait = std::max(latest_round_trip_, slowest_overtaken_) + std::max(margin, slowest_overtaken_ / 4);
  next_loss_at_ = Time::max();
  const bool has_lost_first_try = DetectLossesIn(first_tries_, wait, now);
  if (!DetectLossesIn(retries_, wait, now) && !has_lost_first_try) return false;
  if (++losses_since_reordering_ >= kLossesToForgetReordering) slowest_overtaken_ = 0s;
  return true;
}

bool Scoreboard::DetectLossesIn(Sendings& sendings, Duration wait, Time now) {
  bool has_found = false;
  for (auto next = sendings.begin(); next != sendings.end();) {
    const auto entry = next++;
    const Sending& sending = entry->second;
    const bool is_overtaken = std::pair(sending.sent_at, sending.end) < latest_;
    if (is_overtaken && sending.sent_at + wait <= now) {
      in_flight_ -= sending.packets;
      lost_.insert(sendings.extract(entry));
      has_found = true;
      continue;
    }
    if (is_overtaken) next_loss_at_ = std::min(next_loss_at_, sending.sent_at + wait);
    if (&sendings == &first_tries_) break;
  }
  return has_found;
}

void Scoreboard::LoseAll() {
  lost_.merge(first_tries_);
  lost_.merge(retries_);
  in_flight_ = 0;
  next_loss_at_ = Time::max();
}

void Scoreboard::UndoLosses() {
  for (const auto& [begin, sending] : lost_) in_flight_ += sending.packets;
  retries_.merge(lost_);
}

}  // namespace manyways
