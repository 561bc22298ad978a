#include "runtime_core/node/recorder.h"

#include <utility>

#include "runtime_core/node/digest.h"

namespace manyways {

void Recorder::BeginInput(const TraceRecord& input) {
  questions_ = fault_points_ = 0;
  ForgetOutputs();
  Write(input);
  if (const std::optional<Duration> used = std::exchange(cpu_time_, std::nullopt)) {
    const std::string_view bytes(reinterpret_cast<const char*>(&*used), sizeof *used);
    Write({.kind = TraceRecord::Kind::kFact, .type = kCpuTimeType, .bytes = bytes});
  }
}

void Recorder::AddAnswer(TraceRecord::Question question, std::optional<std::string_view> answer) {
  const uint64_t count = (question == TraceRecord::Question::kFaultPoint ? fault_points_ : questions_)++;
  if (!answer) return;
  Write({.kind = TraceRecord::Kind::kValue, .count = count, .type = static_cast<uint32_t>(question), .bytes = *answer});
}

void Recorder::AddMessage(Output::Kind kind, const Caller& to, internal::Payload message, uint64_t count) {
  if (sink_ == nullptr) return;
  const bool is_encoded = kind == Output::Kind::kEncoded;
  if (is_encoded) encoded_hash_ = digest::Mix(encoded_hash_, digest::Step::kSend, to, message);
  const uint32_t tag = TagOf(message.view());
  AddOutput({.kind = kind,
             .to = to.address,
             .reliable = to.reliable,
             .delivery = to.delivery,
             .check = static_cast<uint16_t>(tag),
             .type = is_encoded ? tag : message.type,
             .size = message.size,
             .count = count});
  if (keeps_output_bytes_) output_bytes_ += message.view();
}

void Recorder::AdoptOutputs(std::string_view outputs, std::string_view output_bytes, uint64_t encoded_hash) {
  if (sink_ == nullptr) return;
  outputs_ = outputs;
  output_bytes_ = output_bytes;
  encoded_hash_ = encoded_hash;
}

void Recorder::EndInput(uint64_t hash) {
  Write({.kind = TraceRecord::Kind::kOutcome, .hash = hash ^ std::exchange(encoded_hash_, 0), .bytes = outputs_});
}

void Recorder::ForgetOutputs() {
  outputs_.clear();
  output_bytes_.clear();
}

}  // namespace manyways
