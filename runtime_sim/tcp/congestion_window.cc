#include "runtime_sim/tcp/congestion_window.h"

#include <algorithm>

namespace manyways {

void CongestionWindow::NoteSent(uint32_t sent, uint32_t in_flight, bool is_full, Duration timeout, Time now) {
  sent_ += sent;
  if (sent > 0) sent_at_ = now;
  most_in_flight_ = std::max(most_in_flight_, in_flight);
  if (is_full) full_at_ = now;
  if (now - measured_since_ < timeout) return;
  if (full_at_ < measured_since_ && packets_ > kFirstPackets) {
    RememberInThreshold();
    packets_ = std::min(packets_, (packets_ + std::max(most_in_flight_, kFirstPackets)) / 2);
  }
  measured_since_ = now;
  most_in_flight_ = in_flight;
}

void CongestionWindow::NoteIdle(Duration timeout, Time now) {
  cubic_.SkipIdleTime(now - sent_at_, now);
  if (now - sent_at_ <= timeout) return;
  RememberInThreshold();
  const int64_t halvings = std::min<int64_t>((now - sent_at_) / timeout, 31);
  packets_ = std::max(packets_ >> halvings, std::min(packets_, kFirstPackets));
  sent_at_ = measured_since_ = now;
  most_in_flight_ = 0;
}

void CongestionWindow::RememberInThreshold() { threshold_ = std::max(threshold_, packets_ / 4 * 3); }

void CongestionWindow::Grow(const HybridStart::Acknowledgement& news, bool trusts_delays, Time now) {
  if (is_in_slow_start() && trusts_delays && hybrid_start_.IsPathFull(news, packets_, now)) threshold_ = packets_;
  // A window that is not used says nothing about the path, so it does not grow.
  const bool was_full = now - full_at_ <= 2 * news.round_trip && most_in_flight_ >= packets_ / 2;
  if (!was_full && !(is_in_slow_start() && packets_ < 2 * most_in_flight_)) return;
  const uint32_t quickly = is_in_slow_start() ? std::min(news.packets, threshold_ - packets_) : 0;
  packets_ += quickly;
  if (news.packets > quickly) packets_ = cubic_.Grow(packets_, news.packets - quickly, news.least_round_trip, now);
}

void CongestionWindow::Reduce() {
  packets_before_ = packets_;
  threshold_before_ = std::max(threshold_, packets_ / 4 * 3);
  threshold_ = cubic_.Reduce(packets_);
}

void CongestionWindow::BeginRecovery() {
  Reduce();
  delivered_ = sent_ = 0;
}

void CongestionWindow::Recover(uint32_t delivered, uint32_t in_flight, bool is_going_well) {
  delivered_ += delivered;
  const auto beyond_sent = [&](uint64_t total) { return total - std::min(total, sent_); };
  uint64_t allowed = 0;
  if (in_flight > threshold_) {
    allowed = beyond_sent((delivered_ * threshold_ + packets_before_ - 1) / packets_before_);
  } else {
    allowed = std::max<uint64_t>(beyond_sent(delivered_), delivered) + (is_going_well ? 1 : 0);
    allowed = std::min<uint64_t>(allowed, threshold_ - in_flight);
  }
  // The first retransmission never waits, and neither does a sender that has no acknowledgement to wait for.
  if (sent_ == 0 || in_flight == 0) allowed = std::max<uint64_t>(allowed, 1);
  packets_ = in_flight + static_cast<uint32_t>(allowed);
}

void CongestionWindow::NoteTimeout(bool is_new_loss) {
  if (is_new_loss) Reduce();
  cubic_ = {};
  hybrid_start_ = {};
  packets_ = 1;
}

void CongestionWindow::Undo() {
  packets_ = std::max(packets_, packets_before_);
  threshold_ = std::max(threshold_, threshold_before_);
}

}  // namespace manyways
