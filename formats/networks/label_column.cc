#include "formats/networks/label_column.h"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/networks/field_values.h"

namespace manyways {

bool PutLabelsFirst(TableReader& table, std::span<const TableRow> top) {
  for (size_t above = 0; above + 2 < top.size() && above < top.size() / 2; ++above) {
    const TableRow& header = top[above];
    if (!std::ranges::all_of(header.cells, [](const std::string& cell) { return cell.empty() || IsLabel(cell); }))
      break;
    const std::set<std::string_view> names(header.cells.begin(), header.cells.end());
    const auto is_mostly = [body = top.subspan(above + 1)](size_t column, const auto& holds) {
      const auto count = std::ranges::count_if(
          body, [&](const TableRow& row) { return column < row.cells.size() && holds(row.cells[column]); });
      return 2 * count > std::ssize(body);
    };
    std::vector<size_t> labels;
    std::vector<size_t> picked;
    for (size_t column = 0; column < header.cells.size(); ++column) {
      if (!is_mostly(column, IsName)) {
        picked.push_back(column);
      } else if (is_mostly(column, [&](std::string_view cell) { return names.contains(cell); })) {
        labels.push_back(column);
      }
    }
    if (labels.size() != 1 || picked.size() < 2) continue;
    if (labels[0] == 0 && picked.size() + 1 == header.cells.size()) break;
    picked.insert(picked.begin(), labels[0]);
    table.PickColumns(header.line, std::move(picked));
    return true;
  }
  return false;
}

}  // namespace manyways
