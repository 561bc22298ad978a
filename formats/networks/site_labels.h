#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/tables/table_reader.h"

namespace manyways {

struct SiteLabel {
  std::string text;
  size_t line;
};

struct MatchedLabels {
  std::vector<std::string> labels;  // Of each site: first the columns, and then the rows that have none.
  std::vector<size_t> site_of_row;
};

// Matches each row to the column with the same label. Case is ignored, except where it distinguishes two columns.
// Throws InputError, by calling table.Fail(), if a label is empty or repeated, or if a row has no column and
// `may_add_sites` is false.
MatchedLabels MatchLabels(const std::vector<SiteLabel>& rows, const std::vector<SiteLabel>& columns, bool may_add_sites,
                          const TableReader& table);

}  // namespace manyways
