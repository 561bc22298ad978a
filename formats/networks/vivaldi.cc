#include <fmt/format.h>

#include <tuple>
#include <utility>

#include "formats/networks/delay_reader.h"
#include "formats/networks/readers.h"
#include "formats/networks/site_list.h"
#include "formats/tables/number_cells.h"

namespace manyways {

using enum Field;

Topology ReadVivaldi(TableRows rows, const ReadOptions& options, Diagnostics& diagnostics) {
  constexpr size_t kMaxAxes = std::tuple_size_v<decltype(Coordinates::Point::position)>;
  const Columns& columns = rows.columns();
  const TableRow& row = rows.row();
  NumberCells numbers(rows.table());
  DelayReader delays(options, diagnostics);
  const auto read_coordinate = [&](size_t column) {
    const std::optional<Decimal> number = numbers.Read(row, column);
    if (!number) {
      diagnostics.Fail(row.line, fmt::format("column {} has no number; give one or remove the site", column + 1));
    }
    const int64_t magnitude = delays.Magnitude(*number, columns.delay_notation, row.cells[column], row.line).count();
    return static_cast<double>(number->negative ? -magnitude : magnitude);
  };

  SiteList sites(diagnostics);
  Coordinates coordinates;
  while (rows.Next()) {
    if (columns.axes.size() > kMaxAxes) {
      diagnostics.Fail(row.line, fmt::format("there are more than {} dimensions, the limit; use fewer", kMaxAxes));
    }
    sites.Add({.id = columns[kId] ? rows[kId] : std::to_string(sites.size()), .label = rows[kLabel]}, row.line);
    Coordinates::Point point{};
    for (size_t axis = 0; axis < columns.axes.size(); ++axis)
      point.position[axis] = read_coordinate(columns.axes[axis]);
    if (columns[kHeight]) point.height = read_coordinate(*columns[kHeight]);
    if (point.height < 0) {
      diagnostics.Warn(row.line, "a negative height was taken for zero");
      point.height = 0;
    }
    coordinates.points.push_back(point);
  }
  numbers.RefuseAmbiguity();
  diagnostics.Assume(
      fmt::format("{} dimensions {}", columns.axes.size(), columns[kHeight] ? "and a height" : "and no height"));
  return {.format = "Vivaldi coordinates", .sites = std::move(sites).Take(row.line), .delays = std::move(coordinates)};
}

}  // namespace manyways
