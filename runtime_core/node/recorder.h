#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime_core/trace/output.h"
#include "runtime_core/trace/record.h"

namespace manyways {

// Turns what happens in a handler into trace records: first the input, then the answers to the handler's questions,
// and last an outcome that lists its outputs. Without a sink, every method does nothing.
class Recorder {
 public:
  void RecordTo(TraceSink* sink) { sink_ = sink; }
  bool is_recording() const { return sink_ != nullptr; }

  void BeginInput(const TraceRecord& input);
  // Adds the CPU time that the thread has used so far to the next input.
  void NoteCpuTime(std::optional<Duration> used) { cpu_time_ = used; }
  // Records the answer to the handler's next question. Pass nothing for the usual answer, which takes no record.
  void AddAnswer(TraceRecord::Question question, std::optional<std::string_view> answer);
  void AddOutput(const Output& output) {
    if (sink_ != nullptr) AppendOutput(output, outputs_);
  }
  // `count` is the number under which the message leaves, or zero if it does not leave now.
  void AddMessage(Output::Kind kind, const Caller& to, internal::Payload message, uint64_t count);
  // Takes the outputs that another process has recorded, in place of AddOutput() and AddMessage().
  void AdoptOutputs(std::string_view outputs, std::string_view output_bytes, uint64_t encoded_hash);
  // `hash` is the node's hash after the handler.
  void EndInput(uint64_t hash);
  // Writes a record that needs no bookkeeping, such as a fact, a log line or a checkpoint.
  void Write(const TraceRecord& record) {
    if (sink_ != nullptr) sink_->Write(record);
  }

  // The Outputs of the latest input, and after KeepOutputBytes() the bytes of its messages, end to end.
  std::string_view outputs() const { return outputs_; }
  std::string_view output_bytes() const { return output_bytes_; }
  void KeepOutputBytes() { keeps_output_bytes_ = true; }
  void ForgetOutputs();

 private:
  TraceSink* sink_ = nullptr;
  // How many questions the current handler has asked. Fault points are counted apart.
  uint64_t questions_ = 0;
  uint64_t fault_points_ = 0;
  // The hash of the datagrams that a codec made for the current input. Replay checks it, but the digest omits it.
  uint64_t encoded_hash_ = 0;
  std::optional<Duration> cpu_time_;
  std::string outputs_;
  std::string output_bytes_;
  bool keeps_output_bytes_ = false;
};

}  // namespace manyways
