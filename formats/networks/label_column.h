#pragma once

#include <span>

#include "formats/tables/table_reader.h"

namespace manyways {

// Recognises a matrix whose rows have their labels in another column than the first, or that has columns of notes. A
// column holds the labels if most of its cells are also in the header. Makes the reader yield the labels and then the
// delays, or returns false for any other table. `top` has the first rows of `table`.
bool PutLabelsFirst(TableReader& table, std::span<const TableRow> top);

}  // namespace manyways
