#include "runtime_sim/tcp/outflow.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

// Linux gives up after 15 retransmissions, which take about this long.
constexpr Duration kLongestStarvation = 15min;
// The sockets' keep-alive probes are timed in whole seconds.
constexpr Duration kLeastTimeBetweenProbes = 1s;
// A train is acknowledged as a whole, which delays the news of its first packet by up to this share of a round trip.
constexpr uint32_t kTrainsInAWindow = 8;

}  // namespace

Outflow::Outflow(uint64_t name, Time opens_at, Duration timeout)
    : name_(name), opens_at_(opens_at), timeout_(timeout), progress_at_(opens_at), heard_at_(opens_at) {}

void Outflow::Greet(uint64_t bytes) {
  queue_.Add({.header = {}, .bytes = {}, .padding = bytes, .ready_at = {}});
  taken_ = greeting_bytes_ = bytes;
}

void Outflow::Add(SendQueue::Message message) {
  if (is_idle()) progress_at_ = heard_at_ = message.ready_at;
  queue_.Add(std::move(message));
}

void Outflow::Acknowledge(const Segment& header, std::string_view bytes, Time now) {
  if (receiver_name_ == 0) {
    receiver_name_ = header.receiver_name;
    progress_at_ = now;
  }
  if (header.receiver_name != receiver_name_) return;
  const Feedback feedback = Feedback::Of(bytes);
  if (window_end_ <= acknowledged_bytes() && feedback.window_end > window_end_) progress_at_ = now;
  window_end_ = std::max(window_end_, feedback.window_end);
  sends_single_packets_ = header.wants_single_packets;
  if (recovery_.Acknowledge(header, feedback, now)) progress_at_ = now;
  heard_at_ = std::max(heard_at_, window_end_ > acknowledged_bytes() ? now : progress_at_);
  queue_.DropBefore(acknowledged_bytes());
  taken_ = std::max(taken_, recovery_.sent());
}

void Outflow::Advance(Time now, const EmitSegment& emit) {
  if (receiver_name_ == 0) return Open(now, emit);
  if (is_idle()) return;
  advanced_at_ = now;
  const bool probes_tail = recovery_.RunTimers(now);
  recovery_.BeginBurst(now);
  if (probes_tail) SendTailProbe(now, emit);
  const Scoreboard& scoreboard = recovery_.scoreboard();
  for (bool fits = true; fits && (scoreboard.FirstLost() || HasUnsent(now));) {
    const uint32_t room = recovery_.room();
    const uint32_t train = sends_single_packets_ ? 1 : std::max(recovery_.window() / kTrainsInAWindow, 2U);
    // A short remainder joins the train. By itself it would stay a train of its own in every later round trip.
    const uint32_t packets = room < 2 * train ? room : train;
    fits = Send(scoreboard.FirstLost().value_or(Scoreboard::Span{recovery_.sent(), SendableEnd()}), packets, now, emit);
  }
  recovery_.EndBurst(HasUnsent(now), now);
  if (now < ProbeDue()) return;
  probed_at_ = now;
  // It names the message that waits, so that a fault which loses that message also breaks the connection.
  Segment probe = queue_.At(acknowledged_bytes()).header;
  probe.kind = Segment::Kind::kProbe;
  probe.sender_name = name_;
  probe.receiver_name = receiver_name_;
  emit(probe, {});
}

void Outflow::Open(Time now, const EmitSegment& emit) {
  if (now < opens_at_) return;
  if (std::exchange(has_sent_opening_, true)) recovery_.round_trip().BackOff();
  opens_at_ = now + recovery_.round_trip().timeout();
  emit({.kind = Segment::Kind::kOpen, .sender_name = name_, .sent_at = now}, {});
}

uint64_t Outflow::SendableEnd() const {
  if (acknowledged_bytes() < greeting_bytes_) return greeting_bytes_;
  // While acknowledgements are to come, a window that ends in the middle of a packet is not used up.
  const uint64_t offered = window_end_ - recovery_.sent();
  const bool waits = offered < Segment::kPacketBytes && queue_.end() > window_end_ && !recovery_.scoreboard().empty();
  return waits ? recovery_.sent() : std::min(queue_.end(), window_end_);
}

bool Outflow::Send(Scoreboard::Span span, uint32_t packets, Time now, const EmitSegment& emit) {
  if (std::exchange(packet_sent_at_, now) != now) packet_room_ = 0;
  const uint64_t most = uint64_t{std::max(packets, 1U)} * Segment::kPacketBytes;
  auto [segment, bytes] = queue_.Cut(span.begin, std::min(span.end, span.begin + most));
  segment.packets = segment.length <= packet_room_ ? 0 : Segment::PacketsFor(segment.length);
  if (segment.packets > packets) return false;
  if (segment.packets > 1) packet_room_ = 0;
  packet_room_ += segment.packets * Segment::kPacketBytes - segment.length;
  segment.sender_name = name_;
  segment.receiver_name = receiver_name_;
  segment.sent_at = now;
  recovery_.NoteSent(segment, now);
  if (segment.packets > 0) {
    packet_survives_ = emit(segment, bytes);
  } else if (packet_survives_) {
    emit(segment, bytes);
  }
  return true;
}

void Outflow::SendTailProbe(Time now, const EmitSegment& emit) {
  if (HasUnsent(now)) {
    Send({recovery_.sent(), SendableEnd()}, 1, now, emit);
  } else if (const std::optional<Scoreboard::Span> last = recovery_.scoreboard().LastSent()) {
    const uint64_t whole_packets = Segment::PacketsFor(last->end - last->begin) - 1;
    Send({last->begin + whole_packets * Segment::kPacketBytes, last->end}, 1, now, emit);
  }
}

Time Outflow::Deadline() const {
  if (waits_for_room_ && window_end_ <= acknowledged_bytes()) return Time::max();
  return std::min(heard_at_ + timeout_, progress_at_ + std::max(timeout_, kLongestStarvation));
}

// Probes begin after half of the time-out, as the sockets' keep-alive probes do. If the receiver's window is closed
// they begin sooner, since the news that it has opened may be lost.
Time Outflow::ProbeDue() const {
  const Duration pause = std::max(timeout_ / 10, kLeastTimeBetweenProbes);
  if (window_end_ > acknowledged_bytes())
    return std::max(heard_at_ + std::max(timeout_ / 2, pause), probed_at_ + pause);
  const Time last = std::max(probed_at_, progress_at_);
  return last + std::clamp(last - progress_at_, recovery_.round_trip().timeout(), RoundTrip::kLongestTimeout);
}

Time Outflow::NextDue() const {
  if (is_idle()) return Time::max();
  if (receiver_name_ == 0) return has_sent_opening_ ? std::min(opens_at_, Deadline()) : opens_at_;
  const Time due = std::min({Deadline(), ProbeDue(), recovery_.NextDue()});
  const bool waits_for_cpu = recovery_.sent() < SendableEnd() && ReadyAt() > advanced_at_;
  return waits_for_cpu ? std::min(due, ReadyAt()) : due;
}

}  // namespace manyways
