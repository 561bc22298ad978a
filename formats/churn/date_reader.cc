#include "formats/churn/date_reader.h"

#include "base/text/decimal.h"

namespace manyways {

std::optional<Timestamp> DateReader::Read(const std::string& cell, size_t line) {
  if (!Learn(cell)) {
    rows_([&](const ChurnRow& row) {
      for (const ChurnField field : {kTimeField, kStartField, kEndField}) Learn(row.cells[field]);
    });
    if (!order_) {
      file_.Fail(line,
                 "{} may have the day or the month first, and no other date shows which; set churn.trace.date_order to "
                 "DAY_FIRST or MONTH_FIRST",
                 Quoted(cell));
    }
  }
  return ParseTimestamp(cell, order_.value_or(DateOrder::kDayFirst));
}

bool DateReader::Learn(const std::string& cell) {
  // Only a date with a mark after its first one or two digits can depend on the order.
  if (order_ || cell.find_first_of("/.-") > 2 || ParseDecimal(cell)) return true;
  const std::optional<Timestamp> by_day = ParseTimestamp(cell, DateOrder::kDayFirst);
  const std::optional<Timestamp> by_month = ParseTimestamp(cell, DateOrder::kMonthFirst);
  if (by_day.has_value() == by_month.has_value()) return by_day == by_month;
  order_ = by_day ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  lesson_ = fmt::format("the {} comes first, as {} shows", by_day ? "day" : "month", Quoted(cell));
  return true;
}

}  // namespace manyways
