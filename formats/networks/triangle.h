#pragma once

// Half of a symmetric matrix, in which each row is one cell longer or shorter than the last.

#include <optional>
#include <span>

#include "formats/networks/matrix_layout.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Whether the top rows of a table end in three or more rows of a triangle.
bool IsTriangle(std::span<const TableRow> top);

// Returns nullopt unless the table is a triangle. `top` has the first of `rows` in full.
// Throws InputError if the labels do not fit, or if the triangle may be with or without its diagonal.
std::optional<MatrixLayout> FindTriangle(std::span<const TableRow> top, std::span<const RowOutline> rows,
                                         const InputFile& file);

}  // namespace manyways
