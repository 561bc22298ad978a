#pragma once

#include <set>
#include <string>
#include <vector>

#include "analysis/timeline/entry.h"
#include "runtime_child/previous_build.h"
#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// Knows which builds have recorded a folder of traces, and so which lives of nodes the previous build is to replay.
class RecordingBuilds {
 public:
  // `previous` may be null. Throws InputError if it is not clear what `previous` has recorded.
  RecordingBuilds(const TraceFolder& traces, const PreviousBuild* previous);

  // Whether the previous build replays the whole of a process.
  bool IsForPrevious(const trace::Header& process) const { return previous_ids_.contains(process.build_id()); }
  // `entry` is a start or a checkpoint that `process` has recorded.
  bool IsForPrevious(const TraceEntry& entry, const trace::Header& process) const;
  // Tells the user of each build that is replayed by another, one line each.
  const std::vector<std::string>& notices() const { return notices_; }

 private:
  bool has_previous_;
  bool is_swapped_ = false;  // Whether this is the older build of a recorded simulation, and --previous the newer.
  std::set<std::string> previous_ids_;  // The builds of deployed processes that the previous build stands for.
  std::vector<std::string> notices_;
};

}  // namespace manyways
