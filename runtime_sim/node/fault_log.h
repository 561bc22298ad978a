#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "api/environment.h"
#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Reports each fault that begins at the running node: to the summary's counts, the debug log, the trace and the time
// series.
class FaultLog {
 public:
  explicit FaultLog(const NodeCursor& cursor) : cursor_(cursor) {}

  // `number` is the fault's index in the plan.
  void Note(uint32_t number, Time until);
  void NoteEarlyEnd(uint32_t number);
  // The member stays down, because `file` is damaged.
  void NoteRefusedStart(const std::string& file);
  void WriteTo(stats::RunTotals& totals) const;

 private:
  void Log(Severity severity, const std::string& what) const;
  TraceRecord RecordOf(uint32_t number, Time until, const std::string& description) const;

  const NodeCursor& cursor_;
  std::map<std::string, uint64_t> counts_;        // By kind.
  std::map<uint32_t, std::string> descriptions_;  // By index in the plan.
};

}  // namespace manyways
