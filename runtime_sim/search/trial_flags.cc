#include "runtime_sim/search/trial_flags.h"

#include <fmt/format.h>
#include <gflags/gflags.h>
#include <unistd.h>

#include "runtime_core/errors.h"
#include "runtime_core/input/duration_text.h"
#include "runtime_core/input/printable.h"
#include "runtime_sim/memory_watch.h"

DEFINE_string(hang_after, "30s",
              "in a sweep or a shrink, how long a run may stand still, or lag far behind the others");

namespace manyways {

TrialLimits TrialLimitsFromFlags(uint32_t processes) {
  const std::optional<Duration> hang_after = ParseDuration(FLAGS_hang_after);
  if (!hang_after || *hang_after <= 0s) {
    throw InputError(fmt::format("--hang_after: {} is not a time such as 30s", Quoted(FLAGS_hang_after)));
  }
  const uint64_t machine_mebibytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES) * getpagesize()) >> 20;
  return {*hang_after, RunMemoryFromFlags().value_or((machine_mebibytes / 2 / processes) << 20)};
}

}  // namespace manyways
