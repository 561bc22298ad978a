#pragma once

#include <string_view>

#include "formats/histories/value.h"

namespace manyways {

// Parses JSON values that follow one another, and passes each to `take` with the line on which it begins. If `enclosed`
// is true, the values are those of one array, which must be the whole text. Null is read as nil. JSON has one type of
// number, so 1.0 is read as 1. Errors are thrown as InputError, with the file and the line.
void ReadEachJsonValue(std::string_view text, std::string_view file, bool enclosed, const HistoryValueVisitor& take);

}  // namespace manyways
