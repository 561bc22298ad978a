#include "runtime_sim/node/fault_log.h"

#include <fmt/format.h>

#include "formats/proto_text/proto_printer.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/observing/run_totals.pb.h"
#include "runtime_core/trace/fault_interval.h"

namespace manyways {

void FaultLog::Note(uint32_t number, Time until) {
  const Fault& fault = cursor_.tables().fault_plan[number];
  HandlerContext& context = cursor_.runtime().context();
  ++counts_[NameOfKind(fault.config)];
  if (IsLogged(Severity::kDebug)) Log(Severity::kDebug, PrintProtoLine(fault.config));

  TimeSeriesBuilder* const time_series = context.counters.time_series();
  if (!context.recorder.is_recording() && time_series == nullptr) return;
  std::string& description = descriptions_[number];
  if (description.empty()) description = DescribeFault(fault.config);
  const TraceRecord record = RecordOf(number, until, description);
  context.recorder.Write(record);
  if (time_series != nullptr) time_series->NoteFaultInterval(FaultIntervalOf(record));
}

void FaultLog::NoteEarlyEnd(uint32_t number) {
  const config::Fault& fault = cursor_.tables().fault_plan[number].config;
  if (IsLogged(Severity::kDebug)) Log(Severity::kDebug, "ends " + PrintProtoLine(fault));
  HandlerContext& context = cursor_.runtime().context();
  if (!context.recorder.is_recording()) return;
  const std::string description = "the end of " + DescribeFault(fault);
  context.recorder.Write(RecordOf(number, context.clock(), description));
}

void FaultLog::NoteRefusedStart(const std::string& file) {
  ++counts_["refused_start"];
  if (IsLogged(Severity::kError)) Log(Severity::kError, fmt::format("cannot start: its file \"{}\" is damaged", file));
}

void FaultLog::Log(Severity severity, const std::string& what) const {
  HandlerContext& context = cursor_.runtime().context();
  const std::string text = fmt::format("#{}: {}", cursor_.state().member, what);
  context.journal.Add(context.clock(), cursor_.state().member, Journal::Kind::kLog, static_cast<uint32_t>(severity),
                      FormatLogLine(context.clock(), "fault", severity, std::source_location::current(), text));
}

TraceRecord FaultLog::RecordOf(uint32_t number, Time until, const std::string& description) const {
  const HandlerContext& context = cursor_.runtime().context();
  return {.kind = TraceRecord::Kind::kFault,
          .member = cursor_.state().member,
          .now = context.now,
          .clock = context.clock(),
          .count = static_cast<uint64_t>((until - context.clock()).count()),
          .slot = number,
          .type = static_cast<uint32_t>(cursor_.tables().fault_plan[number].kind()),
          .bytes = description};
}

void FaultLog::WriteTo(stats::RunTotals& totals) const {
  totals.mutable_faults()->insert(counts_.begin(), counts_.end());
}

}  // namespace manyways
