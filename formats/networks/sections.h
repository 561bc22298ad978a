#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "formats/networks/network_input.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Rows whose cells are separated by blanks, under a heading that starts with a word.
struct Section {
  std::string_view word;  // Case is ignored.
  size_t cells;           // A row with fewer is an error, whose message describes the expected ones as `columns`.
  std::string_view columns;
  std::function<void(const TableRow&)> take_row;
  TableRow heading = {};  // Set before the first row is taken.
};

// Reads the three sections that GT-ITM and BRITE files have. Only the first row of the preamble is taken, and
// anything else may come before the first two sections. Throws InputError.
void ReadSections(Section& preamble, Section& sites, Section& links, const NetworkInput& input);

// Returns the first whole number in the text, as in "Nodes: (100)". A number that is too large becomes UINT64_MAX.
std::optional<uint64_t> FirstCount(std::string_view text);

// Throws InputError if the row has a FirstCount() of `things` that differs from `listed`. The error calls the row
// `what`.
void CheckCount(const TableRow& row, std::string_view what, std::string_view things, size_t listed,
                const InputFile& file);

}  // namespace manyways
