#include "runtime_sim/tcp/loss_recovery.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

// With this many packets beyond a gap, and no reordering so far, the gap is a loss at once.
constexpr uint32_t kDuplicateThreshold = 3;
constexpr Duration kProbeMargin = 2ms;

// Linux's timer wheel, with ticks of 4 ms, rounds a timer up to a grain that grows with its length. Connections that
// lose packets together therefore retry together, and lose them again, which is how an incast starves some of them.
Time OnTimerWheel(Time began_at, Duration length) {
  Duration grain = 4ms;
  while (length >= 63 * grain) grain *= 8;
  return Time((began_at.time_since_epoch() + length + grain - 1ns) / grain * grain);
}

}  // namespace

bool LossRecovery::Acknowledge(const Segment& header, const Feedback& feedback, Time now) {
  const bool advances = header.offset > acknowledged_;
  acknowledged_ = std::max(acknowledged_, header.offset);
  uint32_t delivered = advances ? scoreboard_.Acknowledge({0, acknowledged_}) : 0;
  if (acknowledged_ >= selected_end_) selected_packets_ = 0;
  for (const auto& [begin, end] : feedback.selected) {
    const uint32_t selected = scoreboard_.Acknowledge({begin, end});
    selected_end_ = std::max(selected_end_, end);
    selected_packets_ += selected;
    delivered += selected;
  }
  if (advances) timer_began_at_ = active_at_ = now;
  const Duration sample = feedback.has_echo != 0 ? now - header.sent_at - header.spread : round_trip_.smoothed();
  // The echo of a duplicate may be very old, and would undo the time-out's backing off (RFC 7323).
  const bool is_sample = feedback.has_echo != 0 && (advances || delivered > 0 || !round_trip_.is_known());
  if (is_sample) round_trip_.Note(std::max<Duration>(sample, 0s));
  if (feedback.answered_end != 0) scoreboard_.NoteArrival(header.sent_at, feedback.answered_end, now);

  if (WasRetryNeedless(header, feedback)) {
    window_.Undo();
    scoreboard_.UndoLosses();
    phase_ = Phase::kOpen;
  }
  if (probe_end_ != 0 && acknowledged_ >= probe_end_) {
    // If the probe's own retry has filled the gap, it has hidden a loss.
    if (std::exchange(probe_retried_at_, Time::max()) == header.sent_at && feedback.duplicate_packets == 0) {
      BeginEpisode(Phase::kFastRecovery);
    }
    probe_end_ = 0;
  }
  if (phase_ != Phase::kOpen && acknowledged_ >= episode_end_) {
    if (std::exchange(phase_, Phase::kOpen) == Phase::kFastRecovery) window_.EndRecovery();
  }

  const bool has_new_loss = DetectLosses(now);
  if (phase_ == Phase::kFastRecovery) {
    window_.Recover(delivered, scoreboard_.in_flight(), advances && !has_new_loss);
  } else if (delivered > 0) {
    // Delays that are drawn for each packet would pass for a growing queue.
    window_.Grow({acknowledged_, sent_, delivered, sample, round_trip_.least()}, !scoreboard_.has_seen_reordering(),
                 now);
  }
  return advances || delivered > 0;
}

// The first retry was needless if an earlier sending has filled its gap (RFC 3522), and all were if each has arrived as
// a duplicate (RFC 3708).
bool LossRecovery::WasRetryNeedless(const Segment& header, const Feedback& feedback) {
  if (undisputed_retries_ == 0) return false;
  undisputed_retries_ -= std::min(undisputed_retries_, feedback.duplicate_packets);
  if (acknowledged_ > first_retry_offset_) {
    first_retry_offset_ = UINT64_MAX;
    if (feedback.answered_end != 0 && header.sent_at < first_retry_at_) undisputed_retries_ = 0;
  }
  return undisputed_retries_ == 0;
}

bool LossRecovery::DetectLosses(Time now) {
  const bool is_sure = phase_ != Phase::kOpen || selected_packets_ >= kDuplicateThreshold;
  const Duration margin = is_sure && !scoreboard_.has_seen_reordering() ? 0s : round_trip_.least() / 4;
  if (!scoreboard_.DetectLosses(margin, now)) return false;
  if (phase_ == Phase::kOpen) BeginEpisode(Phase::kFastRecovery);
  return true;
}

void LossRecovery::BeginEpisode(Phase phase) {
  phase == Phase::kFastRecovery ? window_.BeginRecovery() : window_.NoteTimeout(phase_ == Phase::kOpen);
  if (phase_ == Phase::kOpen) {
    first_retry_at_ = Time::max();
    first_retry_offset_ = UINT64_MAX;
    undisputed_retries_ = 0;
  }
  phase_ = phase;
  episode_end_ = sent_;
  probe_end_ = 0;
  probe_retried_at_ = Time::max();
}

bool LossRecovery::RunTimers(Time now) {
  if (now < NextDue()) return false;
  if (now >= scoreboard_.next_loss_at()) {
    if (DetectLosses(now) && phase_ == Phase::kFastRecovery) window_.Recover(1, scoreboard_.in_flight(), false);
    return false;
  }
  const bool probes = now >= ProbeDue();
  timer_began_at_ = now;
  if (probes) {
    probe_end_ = sent_;
    return true;
  }
  BeginEpisode(Phase::kAfterTimeout);
  scoreboard_.LoseAll();
  round_trip_.BackOff();
  return false;
}

Time LossRecovery::NextDue() const {
  if (scoreboard_.empty()) return Time::max();
  return std::min({scoreboard_.next_loss_at(), ProbeDue(), OnTimerWheel(timer_began_at_, round_trip_.timeout())});
}

Time LossRecovery::ProbeDue() const {
  if (phase_ != Phase::kOpen || probe_end_ != 0 || selected_end_ > acknowledged_ || !round_trip_.is_known()) {
    return Time::max();
  }
  // A lone packet's acknowledgement may be delayed.
  const Duration margin = scoreboard_.in_flight() <= 1 ? RoundTrip::kLeastMargin : kProbeMargin;
  return std::min(active_at_ + 2 * round_trip_.smoothed() + margin, timer_began_at_ + round_trip_.timeout());
}

void LossRecovery::BeginBurst(Time now) {
  if (!scoreboard_.empty()) return;
  window_.NoteIdle(round_trip_.timeout(), now);
  timer_began_at_ = now;
}

void LossRecovery::NoteSent(const Segment& segment, Time now) {
  const bool is_retry = segment.offset < sent_;
  scoreboard_.NoteSent({segment.offset, segment.end()}, segment.packets, is_retry, now);
  burst_packets_ += segment.packets;
  if (!is_retry) {
    sent_ = segment.end();
    active_at_ = now;
  } else if (phase_ == Phase::kOpen) {
    probe_retried_at_ = now;
  } else {
    if (segment.offset == acknowledged_) timer_began_at_ = now;
    if (first_retry_at_ == Time::max()) first_retry_offset_ = segment.offset;
    first_retry_at_ = std::min(first_retry_at_, now);
    undisputed_retries_ += Segment::PacketsFor(segment.length);
  }
}

void LossRecovery::EndBurst(bool has_more, Time now) {
  const bool is_full = room() == 0 && (has_more || burst_packets_ > 0);
  window_.NoteSent(std::exchange(burst_packets_, 0), scoreboard_.in_flight(), is_full || phase_ != Phase::kOpen,
                   round_trip_.timeout(), now);
}

}  // namespace manyways
