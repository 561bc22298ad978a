#include "runtime_sim/explore/step_reader.h"

#include <algorithm>
#include <utility>

#include "api/hash.h"
#include "runtime_core/trace/output.h"

namespace manyways::explore {

const Step* StepReader::Take(const TraceRecord& record) {
  if (record.is_input()) {
    step_.input = record.kind;
    step_.member = record.member;
    step_.role = scenario_.RoleOf(record.member);
    step_.time = record.clock;
    step_.from = record.is_message() && record.from.is_member() ? std::optional(record.from.member()) : std::nullopt;
    step_.count = record.count;
    const uint64_t kind = uint64_t{step_.role} << 8 | static_cast<uint8_t>(record.kind);
    step_.signature = Hash(kind, record.type);
    step_.publishes = false;
    step_.sent.clear();
    step_.timers.clear();
    step_.traits.assign(1, step_.signature);
    const uint64_t trends = step_.from ? trends_.Take(*step_.from, step_.member, record.type, record.bytes) : 0;
    if (trends != 0) AddEffect(trends);
    // A sync lets out what an earlier step has sent, and so completes that step.
    if (record.kind == TraceRecord::Kind::kSynced) AddEffect(std::exchange(waiting_[step_.member], 0));
  } else if (record.kind == TraceRecord::Kind::kFact) {
    step_.publishes = true;
    AddEffect(record.type);
  }
  if (record.kind != TraceRecord::Kind::kOutcome) return nullptr;

  bool holds = false;
  ForEachOutput(record.bytes, [&](const Output& output) {
    if (output.kind == Output::Kind::kSetTimer) step_.timers.push_back(output.delay);
    holds |= output.kind == Output::Kind::kHold;
    // The type of a codec's datagram is a hash of its bytes.
    const uint32_t type = output.kind == Output::Kind::kEncoded ? 0 : output.type;
    if (output.departs() && output.to.is_member() && output.to.member() != step_.member &&
        output.to.member() < scenario_.member_count()) {
      step_.sent.push_back({output.to.member(), type, output.count});
    }
    AddEffect(uint64_t{static_cast<uint8_t>(output.kind)} << 40 | uint64_t{static_cast<uint8_t>(output.write)} << 32 |
              type);
  });
  if (holds && step_.input != TraceRecord::Kind::kSynced) waiting_[step_.member] = step_.signature;
  return &step_;
}

void StepReader::AddEffect(uint64_t effect) {
  if (std::ranges::find(step_.traits, effect) != step_.traits.end()) return;
  step_.traits.push_back(effect);
  step_.signature += Hash(effect, 0);
}

}  // namespace manyways::explore
