#include "tools/command/trace/inventory.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/timeline/causal_merge.h"
#include "analysis/timeline/type_catalog.h"
#include "base/text/printable.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

using Json = nlohmann::ordered_json;
using Kind = TraceRecord::Kind;

void PrintJson(const Json& json) { fmt::print("{}\n", json.dump(2, ' ', true, Json::error_handler_t::replace)); }

Json VerdictAsJson(const Inventory& inventory) {
  return {{"whole", inventory.gaps.empty()}, {"events", inventory.events}, {"gaps", inventory.gaps}};
}

Json InfoAsJson(const TraceFolder& traces, const Inventory& inventory, const TypeCatalog& types) {
  const trace::Header& header = traces.header();
  Json json = {
      {"protocol", header.protocol()},    {"runtime", header.runtime()},        {"format", kTraceVersion},
      {"seed", header.scenario().seed()}, {"nodes", header.scenario().nodes()}, {"members", CountMembers(header)},
      {"roles", Json::object()},          {"files", traces.files.size()},       {"bytes", traces.bytes},
      {"processes", Json::array()},       {"received", Json::object()}};
  for (const trace::Header::Role& role : header.roles()) json["roles"][role.name()] = role.members();
  for (const Inventory::Process& process : inventory.processes) {
    json["processes"].push_back({{"host", process.host},
                                 {"build", process.build},
                                 {"events", process.events},
                                 {"checkpoints", process.checkpoints},
                                 {"first_seconds", ToSeconds(process.first)},
                                 {"last_seconds", ToSeconds(process.last)},
                                 {"clock_behind_seconds", ToSeconds(process.clock_behind)},
                                 {"ending", process.ending}});
  }
  for (const auto& [type, count] : inventory.received) json["received"][types.NameOf(type)] = count;
  json.update(VerdictAsJson(inventory));
  return json;
}

}  // namespace

Inventory TakeInventory(const TraceFolder& traces) {
  Inventory inventory;
  inventory.gaps = traces.gaps;
  CausalMerge merge(traces);
  for (const CausalMerge::Process& process : merge.processes()) {
    inventory.processes.push_back({process.host, process.build_id});
    if (process.header->has_previous())
      inventory.processes.back().build += " after " + process.header->previous().build_id();
  }
  while (const TraceEntry* const entry = merge.Next()) {
    Inventory::Process& process = inventory.processes[entry->process];
    inventory.events = entry->event;
    if (entry->is_event()) {
      if (process.events++ == 0) process.first = entry->record.clock;
      process.last = entry->record.clock;
    }
    if (entry->record.is_message()) ++inventory.received[entry->record.type];
    if (entry->is(Kind::kCheckpoint)) ++process.checkpoints;
    if (entry->is(Kind::kEnd)) process.ending = entry->record.type == 0 ? "ended" : "stopped";
    if (entry->is(Kind::kGap) || entry->is(Kind::kDeath)) {
      process.ending = entry->is(Kind::kDeath) ? "died" : "cut";
      inventory.gaps.emplace_back(entry->bytes());
    }
  }
  for (size_t i = 0; i < inventory.processes.size(); ++i)
    inventory.processes[i].clock_behind = merge.processes()[i].lead;
  return inventory;
}

void PrintInfo(const TraceFolder& traces, const Inventory& inventory, bool as_json) {
  const TypeCatalog types(traces);
  if (as_json) return PrintJson(InfoAsJson(traces, inventory, types));

  const trace::Header& header = traces.header();
  const auto row = [](const std::string& name, const std::string& value) {
    fmt::print("  {:<29} {}\n", Printable(name), Printable(value));
  };
  fmt::print("{} ({}): {} nodes, seed {}\n", Printable(header.protocol()), Printable(header.runtime()),
             CountMembers(header), header.scenario().seed());
  row("files", fmt::format("{} of format {}, with {} bytes", traces.files.size(), kTraceVersion, traces.bytes));
  uint64_t first = 0;
  for (const trace::Header::Role& role : header.roles()) {
    if (role.members() > 0) row("role " + role.name(), fmt::format("#{} to #{}", first, first + role.members() - 1));
    first += role.members();
  }
  for (const Inventory::Process& process : inventory.processes) {
    row("host " + process.host,
        fmt::format(
            "{} events from {:.3f} s to {:.3f} s, {} checkpoints, build {}{}; {}", process.events,
            ToSeconds(process.first), ToSeconds(process.last), process.checkpoints,
            process.build.empty() ? "unknown" : process.build,
            process.clock_behind < 10ms ? "" : fmt::format(", clock {:.3f} s behind", ToSeconds(process.clock_behind)),
            process.ending));
  }
  for (const auto& [type, count] : inventory.received) row(types.NameOf(type), fmt::format("{} received", count));
  PrintVerdict(inventory, false);
}

void PrintVerdict(const Inventory& inventory, bool as_json) {
  if (as_json) return PrintJson(VerdictAsJson(inventory));
  fmt::print("{}: {} events can be read\n", inventory.gaps.empty() ? "whole" : "INCOMPLETE", inventory.events);
  for (const std::string& gap : inventory.gaps) fmt::print("  {}\n", gap);
}

}  // namespace manyways
