#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "formats/churn/layout.h"

namespace manyways {

struct ChurnRow {
  size_t line = 0;
  ByChurnField<std::string> cells = {};  // An absent cell is empty. Numbers use a decimal point.
};

using ChurnRowVisitor = std::function<void(const ChurnRow&)>;
// Passes all rows of a file to the visitor, from the first. It may be called again while it runs.
using ChurnRows = std::function<void(const ChurnRowVisitor&)>;

// Interprets the rows of a churn file, from either a table or JSON. Throws InputError.
Availability CollectEvents(const ChurnRows& rows, const ChurnLayout& layout, const InputFile& file);

}  // namespace manyways
