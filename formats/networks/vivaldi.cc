#include <tuple>
#include <utility>

#include "formats/networks/field_values.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"

namespace manyways {

using enum Field;

Topology ReadVivaldi(NetworkTable& table, NetworkInput& input) {
  constexpr size_t kMaxAxes = std::tuple_size_v<decltype(Coordinates::Point::position)>;
  const Columns& columns = table.columns;
  const TableRow& row = table.row;
  const auto read_coordinate = [&](size_t column) {
    const std::optional<Decimal> number = table.numbers.Read(row, column);
    if (!number) input.Fail(row.line, "column {} has no number; give one or remove the site", column + 1);
    const int64_t magnitude = OneWayDelay(*number, table.notation, row.cells[column], row.line, input).count();
    return static_cast<double>(number->negative ? -magnitude : magnitude);
  };

  NetworkBuilder network(input);
  Coordinates coordinates;
  while (table.Next()) {
    if (columns.axes.size() > kMaxAxes) {
      input.Fail(row.line, "there are more than {} dimensions, the limit; use fewer", kMaxAxes);
    }
    network.AddSite({.id = columns[kId] ? std::string(table[kId]) : std::to_string(network.sites().size()),
                     .label = std::string(table[kLabel])},
                    row.line);
    Coordinates::Point point{};
    for (size_t axis = 0; axis < columns.axes.size(); ++axis)
      point.position[axis] = read_coordinate(columns.axes[axis]);
    if (columns[kHeight]) point.height = read_coordinate(*columns[kHeight]);
    if (point.height < 0) {
      input.Warn(row.line, "a negative height was taken for zero");
      point.height = 0;
    }
    coordinates.points.push_back(point);
  }
  input.Assume(
      fmt::format("{} dimensions {}", columns.axes.size(), columns[kHeight] ? "and a height" : "and no height"));
  return {.format = "Vivaldi coordinates", .sites = network.TakeSites(row.line), .delays = std::move(coordinates)};
}

}  // namespace manyways
