#pragma once

// The flags --report and --series.

#include <functional>
#include <string>
#include <vector>

#include "runtime_core/observing/summary.h"
#include "runtime_core/program/command_line.h"
#include "runtime_core/report/network_sketch.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Whether the run must keep its course.
bool WantsReport();

// Throws InputError if a file that the flags ask for cannot be written, or would take the place of another.
void CheckOutputFiles(const CommandLine& command_line);

// What a report says besides the summary.
struct Circumstances {
  const Scenario& scenario;
  const CommandLine& command_line;
  std::function<NetworkSketch()> sketch_network;
};

// Writes the files of those flags, and does what Present() does.
int PresentWithReport(const Summary& summary, const Circumstances& circumstances);

}  // namespace manyways
