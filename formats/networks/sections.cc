#include "formats/networks/sections.h"

#include <charconv>

#include "base/text/ascii.h"

namespace manyways {

void ReadSections(Section& preamble, Section& sites, Section& links, const NetworkInput& input) {
  TableReader table(input.text, input.name(), TableReader::kBlanks);
  TableRow row{.line = 1, .cells = {}};
  bool has_row = table.Next(row);
  for (Section* section : {&preamble, &sites, &links}) {
    auto& [word, cells, columns, take_row, heading] = *section;
    for (; !has_row || !Lowercase(row[0]).starts_with(Lowercase(word)); has_row = table.Next(row)) {
      if (has_row && section != &links) continue;
      input.Fail(row.line, "expected the section {}, found {}; check that the file is whole", Quoted(word),
                 has_row ? Quoted(row[0]) : "the end");
    }
    heading = row;
    for (has_row = table.Next(row); has_row && !IsLetter(row.cells[0][0]); has_row = table.Next(row)) {
      if (row.cells.size() < cells) {
        input.Fail(row.line, "the row ends at column {}; give {}", row.cells.size(), columns);
      }
      take_row(row);
      if (section == &preamble) break;
    }
  }
  if (!has_row) return;
  input.Fail(row.line, "{} is not the start of an edge; remove the line, or start it with #", Quoted(row[0]));
}

std::optional<uint64_t> FirstCount(std::string_view text) {
  TakePrefix(text, text.find_first_of("0123456789"));
  uint64_t count = UINT64_MAX;
  std::from_chars(text.begin(), text.end(), count);
  return text.empty() ? std::nullopt : std::optional(count);
}

void CheckCount(const TableRow& row, std::string_view what, std::string_view things, size_t listed,
                const InputFile& file) {
  const uint64_t claimed = FirstCount(JoinedCells(row)).value_or(listed);
  if (claimed == listed) return;
  file.Fail(row.line, "the {} counts {} {} and the file lists {}; check that the file is whole, or correct the count",
            what, claimed, things, listed);
}

}  // namespace manyways
