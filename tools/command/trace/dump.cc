#include "tools/command/trace/dump.h"

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <fmt/ranges.h>

#include <array>
#include <nlohmann/json.hpp>

#include "analysis/timeline/causal_merge.h"
#include "analysis/timeline/event_text.h"
#include "base/text/printable.h"
#include "base/text/text_encoding.h"
#include "runtime_core/trace/checkpoint.pb.h"
#include "runtime_core/trace/fault_interval.h"

namespace manyways {
namespace {

using Json = nlohmann::ordered_json;
using Kind = TraceRecord::Kind;

constexpr std::array kOutputNames = {"",          "send",         "hold",  "release", "encoded",
                                     "set_timer", "cancel_timer", "write", "sync"};
constexpr std::array kDeliveryNames = {"plain", "request", "reply"};
constexpr std::array kSeverityNames = {"debug", "info", "warning", "error"};
constexpr std::array kWriteNames = {"append", "replace", "remove", "truncate"};

internal::PayloadCopy StateIn(const TraceEntry& entry) {
  trace::Checkpoint checkpoint;
  if (!checkpoint.ParseFromArray(entry.bytes().data(), static_cast<int>(entry.bytes().size()))) return {};
  return {checkpoint.state().type(), checkpoint.state().bytes()};
}

Json JsonOf(Address address) {
  return address.is_member() ? Json(address.member()) : Json(fmt::to_string(fmt::streamed(address)));
}

Json JsonOf(const Value& value) {
  if (value.kind == Value::Kind::kString) {
    if (ValidUtf8Prefix(value.text) == value.text.size()) return value.text;
    return {{"hex", fmt::format("{:02x}", fmt::join(std::span(reinterpret_cast<const uint8_t*>(value.text.data()),
                                                              value.text.size()),
                                                    ""))}};
  }
  if (value.kind == Value::Kind::kNumber || value.kind == Value::Kind::kWord) {
    // Numbers and bools become JSON values of those types. Infinities and names, which JSON lacks, become strings.
    const Json parsed = Json::parse(value.text, nullptr, false);
    return parsed.is_number() || parsed.is_boolean() ? parsed : Json(value.text);
  }
  Json json = value.kind == Value::Kind::kList ? Json::array() : Json::object();
  for (const Value& part : value.parts) (json.is_array() ? json.emplace_back() : json[part.name]) = JsonOf(part);
  return json;
}

Json TypeAsJson(const TypeCatalog& types, uint32_t type) { return type != 0 ? Json(types.NameOf(type)) : Json(); }

Json JsonOf(const TypeCatalog& types, const Output& output) {
  using enum Output::Kind;
  Json json = {{"kind", kOutputNames[static_cast<size_t>(output.kind)]}};
  if (output.is_message()) {
    json.update({{"to", JsonOf(output.to)},
                 {"type", TypeAsJson(types, output.kind == kEncoded ? 0 : output.type)},
                 {"reliable", output.reliable},
                 {"bytes", output.size}});
  }
  if (output.count != 0) json["count"] = output.count;
  if (output.kind == kSetTimer) {
    json.update({{"type", TypeAsJson(types, output.type)},
                 {"delay_seconds", ToSeconds(output.delay)},
                 {"period_seconds", ToSeconds(output.period)}});
  }
  if (output.kind == kWrite) {
    json.update(
        {{"write", kWriteNames[static_cast<size_t>(output.write)]}, {"file", output.file}, {"bytes", output.size}});
  }
  return json;
}

std::string LineOfJson(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace) + '\n'; }

std::string AsJson(const TypeCatalog& types, const TraceEntry& entry, const std::string& host) {
  const TraceRecord& record = entry.record;
  Json json = {{entry.is_event() ? "event" : "after_event", entry.event},
               {"kind", NameOfKind(record.kind)},
               {"at_seconds", ToSeconds(record.clock)},
               {"host", host}};
  if (entry.is(Kind::kGap) || entry.is(Kind::kDeath)) json["text"] = entry.bytes();
  if (entry.is(Kind::kFault)) {
    const bool ends = FaultIntervalOf(entry.Whole()).end() != INT64_MAX;
    json.update({{"text", entry.bytes()}, {"lasts_seconds", ends ? Json(ToSeconds(Duration(record.count))) : Json()}});
  }
  if (entry.is_event() || entry.is(Kind::kCheckpoint) || entry.is(Kind::kFault))
    json.update({{"node", record.member}, {"own_seconds", ToSeconds(record.now)}});
  if (entry.is(Kind::kCheckpoint)) json["state"] = JsonOf(types.Decode(StateIn(entry).payload()));
  if (record.from) json["from"] = JsonOf(record.from);
  if (record.is_message() || entry.is(Kind::kTimer) || entry.is(Kind::kSynced)) json["count"] = record.count;
  if (record.is_message() || entry.is(Kind::kTimer)) json["type"] = TypeAsJson(types, record.type);
  if (record.is_message()) {
    json.update({{"reliable", entry.is(Kind::kReliable)},
                 {"delivery", kDeliveryNames[static_cast<size_t>(record.delivery)]},
                 {"message", JsonOf(types.Decode(entry.payload.payload()))}});
  }
  if (entry.is_event()) json["outputs"] = entry.outcome ? Json::array() : Json();
  ForEachOutput(entry.outputs, [&](const Output& output) { json["outputs"].push_back(JsonOf(types, output)); });
  for (const auto& [is_fact, type, bytes] : entry.remarks) {
    if (is_fact) {
      json["facts"].push_back(
          {{"type", types.NameOf(type)}, {"fact", JsonOf(types.Decode(internal::PayloadCopy(type, bytes).payload()))}});
    } else {
      json["logs"].push_back(
          {{"severity", kSeverityNames[std::min<size_t>(type, kSeverityNames.size() - 1)]}, {"text", bytes}});
    }
  }
  return LineOfJson(json);
}

std::string AsText(const TypeCatalog& types, const TraceEntry& entry, const std::string& host) {
  if (entry.is(Kind::kGap) || entry.is(Kind::kDeath))
    return fmt::format("{}: {}\n", NameOfKind(entry.record.kind), entry.bytes());
  if (entry.is(Kind::kEnd))
    return fmt::format("end of host {}'s process at {}\n", Printable(host), DescribeTime(entry.record.clock));
  if (entry.is(Kind::kFault)) {
    const Time end(Duration(FaultIntervalOf(entry.Whole()).end()));
    return fmt::format("fault at {}, node #{}: {}{}\n", DescribeTime(entry.record.clock), entry.record.member,
                       Printable(entry.bytes()), end != Time::max() ? ", until " + DescribeTime(end) : "");
  }
  if (entry.is(Kind::kCheckpoint)) {
    return fmt::format("checkpoint of node #{}: {}\n", entry.record.member,
                       types.Describe(StateIn(entry).payload(), kBrief));
  }
  std::string text = DescribeEvent(types, entry, 5 * kBrief) + '\n';
  ForEachOutput(entry.outputs, [&](const Output& output) { text += "  " + DescribeOutput(types, output) + '\n'; });
  for (const TraceEntry::Remark& remark : entry.remarks)
    text += "  " + DescribeRemark(types, remark, 5 * kBrief) + '\n';
  return entry.outcome ? text : text + "  its process died in the handler\n";
}

}  // namespace

void Dump(const TraceFolder& traces, const TypeCatalog& types, const TraceFilter& filter, bool as_json) {
  for (const std::string& gap : traces.gaps) {
    fmt::print("{}", as_json ? LineOfJson({{"after_event", 0}, {"kind", "gap"}, {"text", gap}}) : "gap: " + gap + '\n');
  }
  CausalMerge merge(traces);
  while (const TraceEntry* const entry = merge.Next()) {
    if (!filter.Passes(*entry)) continue;
    const std::string& host = merge.processes()[entry->process].host;
    fmt::print("{}", as_json ? AsJson(types, *entry, host) : AsText(types, *entry, host));
  }
}

}  // namespace manyways
