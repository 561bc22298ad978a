#include "analysis/timeline/event_text.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <map>

#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "runtime_core/trace/members_changed.h"
#include "runtime_core/trace/stream_messages.h"

namespace manyways {
namespace {

using Kind = TraceRecord::Kind;

std::string InBrackets(const TypeCatalog& types, uint32_t timer_type) {
  return timer_type == 0 ? "" : fmt::format(" ({})", types.NameOf(timer_type));
}

std::string NameSender(const TraceRecord& input) {
  return IsMembersChanged(input.from, input.type) ? "" : fmt::format(" from {}", fmt::streamed(input.from));
}

std::string DescribeWrite(const Output& output) {
  using enum internal::DiskWrite::Kind;
  const std::string file = Quoted(output.file);
  if (output.write == kAppend) return fmt::format("appends {} bytes to {}", output.size, file);
  if (output.write == kReplace) return fmt::format("replaces {} with {} bytes", file, output.size);
  return output.write == kRemove ? "removes " + file : fmt::format("truncates {} to {} bytes", file, output.size);
}

std::string DescribeSend(const TypeCatalog& types, const Output& output, std::optional<std::string_view> bytes,
                         size_t most) {
  using enum Output::Kind;
  const uint32_t type = output.kind == kEncoded ? 0 : output.type;
  const std::string message = bytes ? types.Describe(internal::PayloadCopy(type, *bytes).payload(), most)
                                    : fmt::format("{} ({} bytes)", types.NameOf(type), output.size);
  return fmt::format("{} {} to {}{}{}",
                     output.kind == kRelease   ? "lets go of"
                     : output.kind == kEncoded ? "encodes"
                                               : "sends",
                     message, fmt::streamed(output.to),
                     output.reliable && output.to != Address::Host() && !IsStreamMessage(type) ? ", reliably" : "",
                     output.kind == kHold ? ", once its disk is synced" : "");
}

}  // namespace

std::string_view NameOfKind(TraceRecord::Kind kind) {
  using enum TraceRecord::Kind;
  static const std::map<TraceRecord::Kind, std::string_view> kNames = {
      {kStart, "start"},   {kCrash, "crash"}, {kMessage, "message"}, {kReliable, "message"},      {kTimer, "timer"},
      {kBroken, "broken"}, {kRoom, "room"},   {kSynced, "synced"},   {kCheckpoint, "checkpoint"}, {kFault, "fault"},
      {kGap, "gap"},       {kDeath, "death"}, {kEnd, "end"}};
  return kNames.at(kind);
}

std::string NameInput(const TypeCatalog& types, const TraceRecord& input) {
  if (input.kind == Kind::kStart) return "its start";
  if (input.kind == Kind::kCrash) return "its crash";
  if (input.kind == Kind::kBroken) return fmt::format("its broken connection to {}", fmt::streamed(input.from));
  if (input.kind == Kind::kRoom) return fmt::format("room in its queue to {}", fmt::streamed(input.from));
  if (input.kind == Kind::kSynced) return fmt::format("its sync {}", input.count);
  if (input.kind == Kind::kTimer) return fmt::format("its timer {}{}", input.count, InBrackets(types, input.type));
  return fmt::format("{}{}", types.NameOf(input.type), NameSender(input));
}

std::string DescribeInput(const TypeCatalog& types, const TraceEntry& event, size_t most) {
  if (event.starts_previous_build()) return NameInput(types, event.record) + ", on the previous build";
  if (!event.record.is_message()) return NameInput(types, event.record);
  return types.Describe(event.payload.payload(), most) + NameSender(event.record);
}

std::string DescribeEvent(const TypeCatalog& types, const TraceEntry& event, size_t most) {
  return fmt::format("event {} at {}, node #{}: {}", event.event, DescribeTime(event.record.clock), event.record.member,
                     DescribeInput(types, event, most));
}

std::string DescribeOutput(const TypeCatalog& types, const Output& output, std::optional<std::string_view> bytes,
                           size_t most) {
  using enum Output::Kind;
  if (output.is_message()) return DescribeSend(types, output, bytes, most);
  if (output.kind == kWrite) return DescribeWrite(output);
  if (output.kind == kSync) return fmt::format("begins sync {}", output.count);
  if (output.kind == kCancelTimer) return fmt::format("cancels timer {}", output.count);
  return fmt::format("sets timer {}{} for {}{}", output.count, InBrackets(types, output.type),
                     FormatDuration(output.delay),
                     output.period > 0s ? ", and then every " + FormatDuration(output.period) : "");
}

std::string DescribeRemark(const TypeCatalog& types, const TraceEntry::Remark& remark, size_t most) {
  if (remark.is_fact)
    return "publishes " + types.Describe(internal::PayloadCopy(remark.type, remark.bytes).payload(), most);
  const auto severity = static_cast<Severity>(remark.type);
  return fmt::format("logs{}: {}{}",
                     severity == Severity::kError     ? " an error"
                     : severity == Severity::kWarning ? " a warning"
                                                      : "",
                     Printable(std::string_view(remark.bytes).substr(0, most)),
                     remark.bytes.size() > most ? "..." : "");
}

std::string DescribeTime(Time time) {
  return fmt::format("{}.{:09} s", time.time_since_epoch() / 1s, (time.time_since_epoch() % 1s).count());
}

}  // namespace manyways
