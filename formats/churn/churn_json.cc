#include <fmt/format.h>

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "base/errors.h"
#include "base/text/printable.h"
#include "formats/churn/churn_file.h"
#include "formats/churn/event_collector.h"
#include "formats/churn/json_records.h"
#include "formats/churn/layout.h"

namespace manyways {
namespace {

[[noreturn]] void Fail(std::string_view file, size_t line, std::string_view message) {
  throw InputError(fmt::format("{}:{}: {}", Printable(file), line, message));
}

// The keys of the records, which play the part of a table's header.
struct Keys {
  std::vector<std::string> names;
  size_t line = 0;  // The line of the first record, or zero if there are no records.
};

// Collects the keys of all records, because one record may lack some. For example, an unfinished session has no end.
Keys GatherKeys(std::string_view text, std::string_view file) {
  Keys keys;
  std::set<std::string> seen;
  ForEachJsonRecord(text, file, [&](const JsonRecord& record) {
    if (keys.line == 0) keys.line = record.line;
    for (const auto& [key, value] : record.entries) {
      if (value && seen.insert(key).second) keys.names.push_back(key);
    }
    if (seen.size() <= kMaxJsonKeys) return;
    Fail(file, record.line,
         fmt::format("the objects have more than {} different keys, the limit; drop some", kMaxJsonKeys));
  });
  return keys;
}

std::string ValueOf(const JsonRecord& record, const std::string& key, std::string_view file) {
  const JsonRecord::Entry* found = nullptr;
  for (const JsonRecord::Entry& entry : record.entries) {
    if (entry.key != key) continue;
    if (found != nullptr) Fail(file, record.line, fmt::format("the object has {} twice; keep one", Quoted(key)));
    if (!entry.value) Fail(file, record.line, fmt::format("{} is nested; give a string or a number", Quoted(key)));
    found = &entry;
  }
  return found == nullptr ? "" : *found->value;
}

}  // namespace

Availability ParseChurnJson(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  const Keys keys = GatherKeys(text, file);
  if (keys.line == 0) Fail(file, 1, "there are no events; add an object for each");
  if (keys.names.empty()) {
    Fail(file, keys.line, "the object has no string or number of its own; put the events at the top level of the file");
  }
  const auto layout = FindChurnLayout(keys.names, options, fmt::format("{}:{}", Printable(file), keys.line));
  if (!layout) Fail(file, keys.line, DescribeMissingColumns(keys.names, options));

  EventCollector collector(*layout, options.date_order, file);
  ForEachJsonRecord(text, file, [&](const JsonRecord& record) {
    ChurnRow row{.line = record.line};
    for (const ChurnField field : kChurnFields) {
      if (const auto column = layout->columns[field]) row.cells[field] = ValueOf(record, keys.names[*column], file);
    }
    collector.Add(row);
  });
  return std::move(collector).Finish();
}

}  // namespace manyways
