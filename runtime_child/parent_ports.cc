#include "runtime_child/parent_ports.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

namespace manyways {

Ports ParentPorts::PortsFor(const child_protocol::Run& run) {
  return {.datagrams = *this,
          .connections = *this,
          .streams = *this,
          .alarms = *this,
          .storage = *this,
          .entropy = run.is_replayed() ? static_cast<EntropySource*>(this) : nullptr,
          .fault_points = this,
          .listener = this,
          .knows_true_time = run.header().runtime() != "net",
          .members = this,
          .processor = this};
}

void ParentPorts::Transmit(const Caller& to, uint64_t count, internal::Payload payload) {
  Effect::Transmit& message = *reply_.add_effects()->mutable_transmit();
  message.set_to(to.address.bits());
  message.set_reliable(to.reliable);
  message.set_delivery(static_cast<uint32_t>(to.delivery));
  message.set_call(to.call);
  message.set_count(count);
  message.set_type(payload.type);
  message.mutable_bytes()->assign(payload.view());
}

void ParentPorts::Connect(StreamId stream, Address to, uint16_t port, uint64_t count) {
  Effect::Stream& action = AddStreamAction(Effect::Stream::CONNECT, stream, count);
  action.set_to(to.bits());
  action.set_port(port);
}

child_protocol::Effect::Stream& ParentPorts::AddStreamAction(Effect::Stream::Action action, StreamId stream,
                                                             uint64_t count) {
  Effect::Stream& effect = *reply_.add_effects()->mutable_stream();
  effect.set_action(action);
  effect.set_stream(static_cast<uint64_t>(stream));
  effect.set_count(count);
  return effect;
}

void ParentPorts::Write(const internal::DiskWrite& write) {
  Effect::Write& effect = *reply_.add_effects()->mutable_write();
  effect.set_kind(static_cast<uint32_t>(write.kind));
  effect.mutable_file()->assign(write.file);
  effect.mutable_bytes()->assign(write.bytes);
  effect.set_size(write.size);
}

void ParentPorts::OnReceive(uint32_t type, uint64_t bytes) {
  Effect& effect = *reply_.add_effects();
  effect.set_received(type);
  effect.set_received_size(bytes);
}

void ParentPorts::OnMessage(uint32_t type, uint64_t bytes) {
  Effect::Sent& sent = *reply_.add_effects()->mutable_sent();
  sent.set_type(type);
  sent.set_size(bytes);
}

void ParentPorts::OnMetric(uint32_t metric, int64_t value) {
  if (metric >= metrics_.size()) metrics_ = internal::RegisteredMetrics();
  Effect::Metric& effect = *reply_.add_effects()->mutable_metric();
  effect.set_name(metrics_[metric].name);
  effect.set_kind(static_cast<Effect::Metric::Kind>(metrics_[metric].kind));
  effect.set_value(value);
}

bool ParentPorts::QueueHasRoom(Address peer, uint64_t held_bytes) {
  child_protocol::Question::Room& question = *reply_.mutable_question()->mutable_queue_has_room();
  question.set_of(peer.bits());
  question.set_held_bytes(held_bytes);
  return Ask().yes();
}

bool ParentPorts::StreamHasRoom(StreamId stream, uint64_t held_bytes) {
  child_protocol::Question::Room& question = *reply_.mutable_question()->mutable_stream_has_room();
  question.set_of(static_cast<uint64_t>(stream));
  question.set_held_bytes(held_bytes);
  return Ask().yes();
}

bool ParentPorts::PointStrikes(uint32_t point) {
  if (const child_protocol::Input* const input = std::exchange(forecast_, nullptr)) {
    reply_.add_effects()->set_passed_point(point);
    return std::ranges::count(input->striking_points(), point) != 0;
  }
  reply_.mutable_question()->set_fault_point_strikes(point);
  return Ask().yes();
}

std::optional<std::string> ParentPorts::Read(std::string_view file, uint64_t offset, uint64_t length) {
  child_protocol::Question::Read& question = *reply_.mutable_question()->mutable_read();
  question.mutable_file()->assign(file);
  question.set_offset(offset);
  question.set_length(length);
  return AskForBytes();
}

std::vector<FileInfo> ParentPorts::List() {
  reply_.mutable_question()->mutable_list();
  const child_protocol::Answer answer = Ask();
  std::vector<FileInfo> files;
  for (const trace::Checkpoint::File& file : answer.files()) files.push_back({file.name(), file.size()});
  return files;
}

std::string ParentPorts::DrawSecureBytes(size_t count) {
  reply_.mutable_question()->set_secure_bytes(static_cast<uint32_t>(count));
  return Ask().bytes();
}

std::optional<std::string> ParentPorts::MemberChangesSoFar() {
  reply_.mutable_question()->mutable_member_changes();
  return AskForBytes();
}

std::optional<std::string> ParentPorts::AskForBytes() {
  child_protocol::Answer answer = Ask();
  if (!answer.has_bytes()) return std::nullopt;
  return std::move(*answer.mutable_bytes());
}

child_protocol::Answer ParentPorts::Ask() {
  child_protocol::Answer answer;
  if (!pipe_.Send(reply_) || !pipe_.Receive(answer)) _exit(0);
  reply_.Clear();
  return answer;
}

}  // namespace manyways
