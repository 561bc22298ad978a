#include "formats/networks/site_labels.h"

#include <fmt/format.h>

#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"

namespace manyways {
namespace {

[[noreturn]] void RefuseRepeated(const SiteLabel& label, const TableReader& table) {
  table.Fail(label.line, fmt::format("the label {} is used twice; give each site its own", Quoted(label.text)));
}

void CheckLabels(const std::vector<SiteLabel>& labels, const TableReader& table) {
  std::unordered_set<std::string_view> seen;
  for (const SiteLabel& label : labels) {
    if (label.text.empty()) table.Fail(label.line, "a label is empty; label every site or none");
    if (!seen.insert(label.text).second) RefuseRepeated(label, table);
  }
}

}  // namespace

MatchedLabels MatchLabels(const std::vector<SiteLabel>& rows, const std::vector<SiteLabel>& columns, bool may_add_sites,
                          const TableReader& table) {
  CheckLabels(columns, table);
  CheckLabels(rows, table);
  std::vector<std::string> known;
  std::unordered_map<std::string, size_t> exact;
  std::unordered_multimap<std::string, size_t> lowercase;
  for (size_t i = 0; i < columns.size(); ++i) {
    known.push_back(columns[i].text);
    exact.emplace(columns[i].text, i);
    lowercase.emplace(Lowercase(columns[i].text), i);
  }

  std::vector<size_t> matches;
  std::vector<bool> taken(columns.size());
  for (const SiteLabel& row : rows) {
    const std::string lower = Lowercase(row.text);
    if (!exact.contains(row.text) && lowercase.count(lower) != 1) {
      if (IsAmong(lower, {"total", "totals", "sum", "all", "average", "avg", "mean", "median", "min", "max"})) {
        table.Fail(row.line, fmt::format("the row {} looks like a summary of the others; remove it", Quoted(row.text)));
      }
      if (may_add_sites) {
        matches.push_back(known.size());
        known.push_back(row.text);
        continue;
      }
      const std::string suggestion = DidYouMean(row.text, known);
      table.Fail(row.line, fmt::format("the row {} has no column in the header on line {}{}", Quoted(row.text),
                                       columns.front().line,
                                       suggestion.empty() ? "; give rows and columns the same labels" : suggestion));
    }
    const size_t column = exact.contains(row.text) ? exact.at(row.text) : lowercase.find(lower)->second;
    if (taken[column]) RefuseRepeated(row, table);
    taken[column] = true;
    matches.push_back(column);
    known[column] = row.text;
  }
  return {std::move(known), std::move(matches)};
}

}  // namespace manyways
