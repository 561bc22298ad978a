#include "runtime_net/stream_socket.h"

#include <algorithm>
#include <utility>

#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

// The most that the driver is given at a time, so that a slow reader's progress is seen.
constexpr size_t kMaxBytesInAWait = 64 << 10;

// Plain bytes carry no count, so the trace must not name a member, whose send a reader would look for.
Address AsOutsider(const Endpoint& peer) { return peer.is_ipv4() ? Address::Ipv4(peer.ipv4(), peer.port) : Address(); }

}  // namespace

StreamSocket::StreamSocket(Owner& owner, LocalNodes& nodes, const StreamRules& rules, uint32_t index, StreamId id,
                           const Endpoint& peer)
    : owner_(owner),
      nodes_(nodes),
      rules_(rules),
      index_(index),
      source_{id, AsOutsider(peer)},
      peer_(peer),
      active_at_(nodes.Now()) {}

void StreamSocket::Attach(std::unique_ptr<TcpStream> stream, uint16_t listening_port) {
  stream_ = std::move(stream);
  stream_->Start(*this);
  if (listening_port != 0) Open(listening_port);
}

void StreamSocket::Fail(StreamStatus cause) {
  if (stream_ != nullptr) ResetAtClose(stream_->descriptor());
  stream_.reset();
  failure_ = failure_.value_or(cause);
  AdvanceSoon();
}

void StreamSocket::Abandon() {
  Flush();
  stream_.reset();
  is_closed_ = true;
  AdvanceSoon();
}

void StreamSocket::AdvanceSoon() {
  if (!std::exchange(is_due_, true)) owner_.AdvanceSoon(*this);
}

// The node's requests.

bool StreamSocket::HasRoom(uint64_t held_bytes) {
  const bool is_full = rules_.IsFull(held_bytes + unsent_bytes());
  awaits_room_ = awaits_room_ || is_full;
  return !is_full;
}

void StreamSocket::Write(std::string_view bytes) {
  unsent_ += bytes;
  AdvanceSoon();
}

void StreamSocket::NoteTaken(uint64_t bytes) {
  unread_bytes_ -= bytes;
  if (is_paused_) AdvanceSoon();
}

void StreamSocket::CloseForWriting() {
  wants_end_ = true;
  AdvanceSoon();
}

void StreamSocket::Close(bool resets) {
  is_closed_ = true;
  unread_bytes_ = 0;
  resets ? Fail(StreamStatus::kReset) : CloseForWriting();
}

// The end of a turn.

void StreamSocket::Flush() {
  if (stream_ == nullptr || !is_open_ || writing_bytes_ > 0 || unsent_bytes() == 0) return;
  const std::string_view rest = std::string_view(unsent_).substr(sent_of_unsent_);
  const size_t written = stream_->TryWrite(rest);
  if (written > 0) active_at_ = nodes_.Now();
  writing_bytes_ = std::min(rest.size() - written, kMaxBytesInAWait);
  if (writing_bytes_ > 0) stream_->Write(std::string(rest.substr(written, writing_bytes_)), 0);
  sent_of_unsent_ += written + writing_bytes_;
  // Copying the rest only once it is the smaller half keeps the work linear, and leaves an idle stream no memory.
  if (2 * sent_of_unsent_ >= unsent_.size()) unsent_.substr(std::exchange(sent_of_unsent_, 0)).swap(unsent_);
}

void StreamSocket::Advance() {
  is_due_ = false;
  if (failure_) {
    if (std::exchange(is_closed_, true)) return;
    return nodes_.DeliverToStream(
        index_, [this](StreamInputs& inputs, NodeState& state) { inputs.Fail(state, source_, *failure_); });
  }
  if (stream_ == nullptr || !is_open_) return;
  Flush();
  if (is_paused_ && !rules_.IsFull(unread_bytes_)) {
    is_paused_ = false;
    stream_->ResumeReading();
  }
  if (wants_end_ && unsent_bytes() == 0 && !std::exchange(has_sent_end_, true)) ShutDownWriting(stream_->descriptor());
  if (is_closed_ && has_sent_end_) {
    lingers_since_ = lingers_since_.value_or(nodes_.Now());
    if (has_peer_ended_) stream_.reset();
  } else if (!is_closed_ && rules_.HasDrained(unsent_bytes()) && std::exchange(awaits_room_, false)) {
    nodes_.DeliverToStream(index_,
                           [this](StreamInputs& inputs, NodeState& state) { inputs.OfferRoom(state, source_); });
  }
}

void StreamSocket::CheckDeadline() {
  if (stream_ == nullptr) return;
  const Time deadline = lingers_since_ ? *lingers_since_ + StreamRules::kLinger
                                       : active_at_ + (is_open_ ? rules_.idle_timeout : rules_.connect_timeout);
  if (nodes_.Now() < deadline) return;
  // The system goes on sending the last bytes of a socket that is closed without a reset.
  if (lingers_since_) stream_.reset();
  Fail(StreamStatus::kTimedOut);
}

// The driver's callbacks.

template <typename Work>
void StreamSocket::InTurn(Work work) {
  LocalNodes& nodes = nodes_;
  if (!nodes.BeginTurn()) return;
  // A timer of this turn may have ended the stream.
  if (stream_ != nullptr) work();
  nodes.EndTurn();
}

void StreamSocket::Open(uint16_t listening_port) {
  is_open_ = true;
  active_at_ = nodes_.Now();
  AdvanceSoon();
  if (is_closed_) return;
  nodes_.DeliverToStream(
      index_, [&](StreamInputs& inputs, NodeState& state) { inputs.Open(state, source_, listening_port, peer_); });
}

void StreamSocket::OnConnected() {
  InTurn([this] { Open(0); });
}

void StreamSocket::OnBytes(std::string_view bytes) {
  InTurn([&] {
    if (is_closed_) return;
    active_at_ = nodes_.Now();
    unread_bytes_ += bytes.size();
    nodes_.DeliverToStream(
        index_, [this, &bytes](StreamInputs& inputs, NodeState& state) { inputs.Receive(state, source_, bytes); });
    if (stream_ == nullptr || !rules_.IsFull(unread_bytes_)) return;
    is_paused_ = true;
    stream_->PauseReading();
  });
}

void StreamSocket::OnWritten() {
  InTurn([this] {
    writing_bytes_ = 0;
    active_at_ = nodes_.Now();
    AdvanceSoon();
  });
}

void StreamSocket::OnEnded() {
  InTurn([this] {
    has_peer_ended_ = true;
    if (is_closed_) return AdvanceSoon();
    nodes_.DeliverToStream(index_, [this](StreamInputs& inputs, NodeState& state) { inputs.End(state, source_); });
  });
}

void StreamSocket::OnClosed() {
  InTurn([this] { Fail(is_open_ ? StreamStatus::kReset : StreamStatus::kRefused); });
}

}  // namespace manyways
