#pragma once

#include <string>

#include "runtime_core/observing/summary.h"
#include "runtime_core/report/network_sketch.h"
#include "runtime_core/report/series.h"

namespace manyways {

struct ReportContents {
  const Summary& summary;
  const Series& series;
  NetworkSketch network;
  std::string command;
  std::string scenario;
};

// Its size does not grow with the number of nodes, events or seeds.
std::string RenderReport(const ReportContents& contents);

}  // namespace manyways
