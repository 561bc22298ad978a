#include "formats/churn/date_reader.h"

#include <fmt/format.h>

#include "base/text/decimal.h"
#include "base/text/printable.h"

namespace manyways {

bool DateReader::MustWait(const std::string& cell) {
  // Only a date with a mark after its first one or two digits can depend on the order.
  if (order_ || cell.find_first_of("/.-") > 2 || ParseDecimal(cell)) return false;
  const std::optional<Timestamp> by_day = ParseTimestamp(cell, DateOrder::kDayFirst);
  const std::optional<Timestamp> by_month = ParseTimestamp(cell, DateOrder::kMonthFirst);
  if (by_day.has_value() == by_month.has_value()) return by_day != by_month;
  order_ = by_day ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  lesson_ = fmt::format("the {} comes first, as {} shows", by_day ? "day" : "month", Quoted(cell));
  return false;
}

}  // namespace manyways
