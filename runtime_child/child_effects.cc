#include "runtime_child/child_effects.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "api/internal/metric_registry.h"

namespace manyways {
namespace {

using child_protocol::Effect;
using child_protocol::Question;

void Transmit(const Effect::Transmit& message, const Ports& ports) {
  const Caller to{Address::FromBits(message.to()), static_cast<Delivery>(message.delivery()), message.reliable(),
                  message.call()};
  const internal::PayloadCopy copy(message.type(), message.bytes());
  if (to.reliable) return ports.connections.TransmitReliably(to, message.count(), copy.payload());
  if (message.bytes().size() > kMaxDatagramBytes) throw DatagramTooLarge("from a child", message.bytes().size());
  ports.datagrams.Transmit(to, message.count(), copy.payload());
}

void ActOnStream(const Effect::Stream& effect, StreamTransport& streams) {
  const StreamId stream{effect.stream()};
  const auto port = static_cast<uint16_t>(effect.port());
  switch (effect.action()) {
    case Effect::Stream::LISTEN:
      return streams.Listen(port);
    case Effect::Stream::STOP_LISTENING:
      return streams.StopListening(port);
    case Effect::Stream::CONNECT:
      return streams.Connect(stream, Address::FromBits(effect.to()), port, effect.count());
    case Effect::Stream::WRITE:
      return streams.Write(stream, effect.bytes(), effect.count());
    case Effect::Stream::TAKE:
      return streams.NoteTaken(stream, effect.count());
    case Effect::Stream::END:
      return streams.CloseForWriting(stream, effect.count());
    default:
      return streams.Close(stream, effect.action() == Effect::Stream::RESET, effect.count());
  }
}

uint32_t NumberOfMetric(const Effect::Metric& metric) {
  const auto kind = static_cast<internal::MetricKind>(metric.kind());
  try {
    return internal::RegisterMetric(metric.name(), kind);
  } catch (const std::logic_error&) {  // This build has a metric of that name and another type.
    return internal::RegisterMetric("previous_" + metric.name(), kind);
  }
}

void CountDrop(const std::string& cause, HandlerContext& context) {
  const auto* const name = std::ranges::find(kDropNames, cause);
  if (name != kDropNames.end()) context.CountDrop(static_cast<Drop>(name - kDropNames.begin()));
}

}  // namespace

void ApplyEffect(const Effect& effect, HandlerContext& context) {
  const Ports& ports = context.ports;
  switch (effect.kind_case()) {
    case Effect::kTransmit:
      return Transmit(effect.transmit(), ports);
    case Effect::kBreakConnection:
      return ports.connections.BreakConnection(Address::FromBits(effect.break_connection()));
    case Effect::kStream:
      return ActOnStream(effect.stream(), ports.streams);
    case Effect::kWrite:
      return ports.storage.Write({static_cast<internal::DiskWrite::Kind>(effect.write().kind()), effect.write().file(),
                                  effect.write().bytes(), effect.write().size()});
    case Effect::kSync:
      return ports.storage.Sync(effect.sync());
    case Effect::kFact:
      return context.Publish(internal::PayloadCopy(effect.fact().type(), effect.fact().bytes()).payload());
    case Effect::kLog:
      if (!context.state().running) return;
      return context.AddLogLine(static_cast<Severity>(effect.log().severity()), effect.log().text(),
                                effect.log().line());
    case Effect::kMetric:
      return effect.metric().kind() == Effect::Metric::COUNTER
                 ? context.Count(NumberOfMetric(effect.metric()), effect.metric().value())
                 : context.Record(NumberOfMetric(effect.metric()), effect.metric().value());
    case Effect::kSent:
      if (context.state().watched) ports.listener->OnSend(effect.sent().type(), effect.sent().size());
      return context.counters.CountMessage(context.clock(), effect.sent().type(), effect.sent().size());
    case Effect::kReceived:
      if (context.state().watched) ports.listener->OnReceive(effect.received(), effect.received_size());
      return;
    case Effect::kCpuTime:
      return context.SpendCpuTime(Duration(effect.cpu_time()));
    case Effect::kDropped:
      return CountDrop(effect.dropped(), context);
    case Effect::kValue:
      return context.recorder.Write({.kind = TraceRecord::Kind::kValue,
                                     .count = effect.value().count(),
                                     .type = effect.value().question(),
                                     .bytes = effect.value().bytes()});
    case Effect::kPassedPoint:
      return static_cast<void>(ports.fault_points->PointStrikes(effect.passed_point()));
    case Effect::KIND_NOT_SET:
      throw std::runtime_error("the previous build did something that this build does not know");
  }
}

child_protocol::Answer AnswerQuestion(const Question& question, const Ports& ports) {
  child_protocol::Answer answer;
  switch (question.kind_case()) {
    case Question::kQueueHasRoom:
      answer.set_yes(ports.connections.QueueHasRoom(Address::FromBits(question.queue_has_room().of()),
                                                    question.queue_has_room().held_bytes()));
      break;
    case Question::kStreamHasRoom:
      answer.set_yes(ports.streams.StreamHasRoom(StreamId{question.stream_has_room().of()},
                                                 question.stream_has_room().held_bytes()));
      break;
    case Question::kFaultPointStrikes:
      answer.set_yes(ports.fault_points->PointStrikes(question.fault_point_strikes()));
      break;
    case Question::kRead:
      if (auto bytes = ports.storage.Read(question.read().file(), question.read().offset(), question.read().length())) {
        answer.set_bytes(*std::move(bytes));
      }
      break;
    case Question::kSecureBytes:
      if (ports.entropy != nullptr) answer.set_bytes(ports.entropy->DrawSecureBytes(question.secure_bytes()));
      break;
    case Question::kMemberChanges:
      if (auto changes = ports.members->MemberChangesSoFar()) answer.set_bytes(*std::move(changes));
      break;
    case Question::kList:
      for (const FileInfo& file : ports.storage.List()) {
        trace::Checkpoint::File& entry = *answer.add_files();
        entry.set_name(file.name);
        entry.set_size(file.size);
      }
      break;
    case Question::KIND_NOT_SET:
      throw std::runtime_error("the previous build asked something that this build does not know");
  }
  return answer;
}

}  // namespace manyways
