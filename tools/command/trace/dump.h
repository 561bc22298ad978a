#pragma once

#include <cstdint>
#include <set>

#include "runtime_core/timeline/type_catalog.h"
#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// An empty set lets all pass.
struct DumpFilter {
  std::set<uint32_t> members = {};
  std::set<uint32_t> types = {};
  Time since;
  Time until;
};

// Prints the entries that pass, as text or as JSON Lines. What is missing is printed whatever the filter says.
void Dump(const TraceFolder& traces, const TypeCatalog& types, const DumpFilter& filter, bool as_json);

}  // namespace manyways
