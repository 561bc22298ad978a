#include <algorithm>
#include <utility>

#include "formats/networks/field_values.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"

namespace manyways {
namespace {

using enum Field;

// This limit keeps the sum of all weights finite.
constexpr double kLargestWeight = 1e18;

double ReadWeight(NetworkTable& table, NetworkInput& input) {
  const std::optional<Decimal> number = table.numbers.Read(table.row, *table.columns[kWeight]);
  if (!number) input.Warn(table.row.line, "a place without a weight was given 1");
  const double weight = number ? ToDouble(*number) : 1;
  if (weight >= 0 && weight <= kLargestWeight) return weight;
  input.Fail(table.row.line, "the weight {} is out of range; give one from 0 to {}", Quoted(table[kWeight]),
             kLargestWeight);
}

}  // namespace

Topology ReadPlaces(NetworkTable& table, NetworkInput& input) {
  const Columns& columns = table.columns;
  const TableRow& row = table.row;
  NetworkBuilder network(input);
  for (size_t index = 0; table.Next(); ++index) {
    const std::optional<Decimal> latitude = table.numbers.Read(row, *columns[kLatitude]);
    const std::optional<Decimal> longitude = table.numbers.Read(row, *columns[kLongitude]);
    if (!latitude || !longitude) {
      input.Warn(row.line, "a place without a latitude or a longitude was left out");
      continue;
    }
    network.AddSite({.id = columns[kId] ? std::string(table[kId]) : std::to_string(index),
                     .label = std::string(table[kLabel]),
                     .place = CheckedPlace(ToDouble(*latitude), ToDouble(*longitude), row.line, input),
                     .weight = columns[kWeight] ? ReadWeight(table, input) : 1},
                    row.line);
  }

  std::vector<Site> sites = network.TakeSites(row.line);
  if (std::ranges::all_of(sites, [](const Site& site) { return site.weight == 0; })) {
    input.Fail(row.line, "every weight is zero; give some place a weight, or remove the column");
  }
  input.Assume("delays from great circles at 200 km a ms");
  if (columns[kWeight]) input.Assume("weights from the file");
  return {.format = "table of places", .sites = std::move(sites), .delays = GreatCircles{}};
}

}  // namespace manyways
