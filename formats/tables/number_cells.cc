#include "formats/tables/number_cells.h"

#include "base/text/ascii.h"

namespace manyways {
namespace {

constexpr std::string_view kMinusSign = "\u2212";  // As web pages and plots have it.

char MarkOf(std::string_view cell) { return cell.find(',') != std::string_view::npos ? ',' : '.'; }

std::string_view WithoutSign(std::string_view cell) {
  if (cell.starts_with(kMinusSign)) return cell.substr(kMinusSign.size());
  return cell.starts_with('-') || cell.starts_with('+') ? cell.substr(1) : cell;
}

bool LooksLikeThousands(std::string_view cell, char mark) {
  cell = WithoutSign(cell);
  const size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell[0] != '0' && cell.size() == at + 4 && IsWholeNumber(cell.substr(at + 1));
}

// Removes the marks from a number that surely groups its thousands. Returns nullopt for any other cell.
std::optional<std::string> Ungrouped(std::string_view cell) {
  for (const std::string_view mark : {",", ".", " ", "'", "\u00a0", "\u202f"}) {
    std::string plain(cell.substr(0, cell.find(mark)));
    std::string_view rest = cell.substr(plain.size());
    if (WithoutSign(plain).size() > 3 || !IsWholeNumber(WithoutSign(plain))) continue;
    size_t groups = 0;
    for (; rest.starts_with(mark) && rest.size() >= mark.size() + 3; ++groups) {
      if (!IsWholeNumber(rest.substr(mark.size(), 3))) break;
      plain += TakePrefix(rest, mark.size() + 3).substr(mark.size());
    }
    // Without a fraction, 1,040 may be one itself, and 10.128.255.100 is an address.
    const bool is_sure =
        rest.empty() ? mark != "." && (mark != "," || groups > 1) : !rest.starts_with(mark) && rest[0] == MarkOf(rest);
    if (groups > 0 && is_sure && ParseDecimal(plain.append(rest), MarkOf(rest))) return plain;
  }
  return std::nullopt;
}

}  // namespace

bool IsMissing(std::string_view cell) {
  return IsAmong(Lowercase(WithoutSign(cell)),
                 {"", "-", "\u2013", "\u2014", "nan", "na", "n/a", "#n/a", "<na>", "null", "none"});
}

bool IsWord(std::string_view cell) {
  if (cell.starts_with(kMinusSign)) cell.remove_prefix(kMinusSign.size());
  return !ParseDecimal(cell, MarkOf(cell)) && !IsMissing(cell) && !Ungrouped(cell);
}

std::optional<Decimal> NumberCells::Read(const TableRow& row, size_t column, size_t unit_bytes) {
  std::string cell = row.cells[column].substr(0, row.cells[column].size() - unit_bytes);
  if (cell.starts_with(kMinusSign)) cell.replace(0, kMinusSign.size(), "-");
  if (groups_thousands_ && mark_ != '\0' && MarkOf(cell) != mark_ && LooksLikeThousands(cell, MarkOf(cell))) {
    std::erase(cell, MarkOf(cell));
  }
  std::optional<Decimal> number = ParseDecimal(cell, MarkOf(cell));
  if (auto ungrouped = number || IsMissing(cell) ? std::nullopt : Ungrouped(cell)) {
    cell = *std::move(ungrouped);
    number = ParseDecimal(cell, MarkOf(cell));
    groups_thousands_ = true;
  }
  const char mark = MarkOf(cell);
  if (!number) {
    if (IsMissing(cell)) return std::nullopt;
    const std::string word = Lowercase(WithoutSign(cell));
    file_.Fail(row.line, "{} in column {} is {}; write a plain number, or NaN if there is none",
               Quoted(row.cells[column]), column + 1,
               word == "inf" || word == "infinity" ? "infinite" : "not a number");
  }
  if (cell.find(mark) == std::string::npos) return number;

  if (mark_ == '\0') {
    mark_ = mark;
    first_marked_ = cell;
    first_marked_line_ = row.line;
  } else if (mark != mark_) {
    file_.Fail(row.line, "{} has another decimal mark than {} on line {}; use one mark, and do not group thousands",
               Quoted(cell), Quoted(first_marked_), first_marked_line_);
  }
  surely_decimal_ = surely_decimal_ || groups_thousands_ || !LooksLikeThousands(cell, mark);
  return number;
}

void NumberCells::RefuseAmbiguity() const {
  if (mark_ == '\0' || mark_ == usual_mark_ || surely_decimal_) return;
  file_.Fail(first_marked_line_,
             "{} may be a fraction or thousands; write fractions with \"{}\", and do not group thousands",
             Quoted(first_marked_), usual_mark_);
}

}  // namespace manyways
