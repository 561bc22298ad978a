#include "analysis/timeline/host_reader.h"

#include <utility>

namespace manyways {

using Kind = TraceRecord::Kind;

bool HostReader::Next(TraceEntry& entry) {
  while (current_ < host_.processes.size()) {
    HostTrace::Process& process = host_.processes[current_];
    if (!process.gap_before.empty()) gap_ = std::exchange(process.gap_before, {});
    if (!gap_.empty()) {
      Fill(entry, {.kind = Kind::kGap, .bytes = std::exchange(gap_, {})});
      return true;
    }

    TraceRecord record;
    const bool has_more = process.trace.Next(record);
    if (!has_more) record = {.kind = process.trace.died() ? Kind::kDeath : Kind::kGap, .bytes = process.trace.gap()};
    if (record.kind == Kind::kDeath) record.now = record.clock = process.trace.alive_at();
    if (record.follows_input()) continue;
    Fill(entry, record);
    if (record.is_input() && !ReadHandler(entry)) continue;
    if (!has_more || record.kind == Kind::kEnd) entry.is_hosts_last = ++current_ == host_.processes.size();
    return true;
  }
  return false;
}

void HostReader::Fill(TraceEntry& entry, const TraceRecord& record) const {
  entry.record = record;
  entry.record.bytes = {};
  entry.payload.Assign(record.type, record.bytes);
  entry.process = first_process_ + static_cast<uint32_t>(current_);
  entry.is_hosts_last = false;
  entry.values.clear();
  entry.remarks.clear();
  entry.outcome.reset();
  entry.outputs.clear();
  entry.cpu_time.reset();
}

bool HostReader::ReadHandler(TraceEntry& entry) {
  ProcessTrace& trace = host_.processes[current_].trace;
  for (TraceRecord record; trace.Next(record);) {
    if (record.kind == Kind::kOutcome) {
      entry.outcome = record.hash;
      entry.outputs = record.bytes;
      return true;
    }
    if (!record.follows_input()) {
      gap_ = record.kind == Kind::kGap ? record.bytes : "an event of the trace has no outcome";
      return false;
    }
    if (record.kind == Kind::kFact && record.type == kCpuTimeType) {
      record.bytes.copy(reinterpret_cast<char*>(&entry.cpu_time.emplace()), sizeof(Duration));
    } else if (record.is_remark()) {
      entry.remarks.push_back({record.kind == Kind::kFact, record.type, std::string(record.bytes)});
    } else {
      entry.values.push_back({record.type, record.count, std::string(record.bytes)});
    }
  }
  return trace.died();
}

}  // namespace manyways
