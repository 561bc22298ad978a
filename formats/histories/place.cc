#include "formats/histories/place.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text/printable.h"

namespace manyways {

std::string EventPlace::Text() const {
  return number_in_line == 1 ? std::to_string(line) : fmt::format("{} (event {})", line, number_in_line);
}

void RefuseAt(std::string_view file, EventPlace place, std::string_view cause) {
  throw InputError(fmt::format("{}:{}: {}", Printable(file), place.Text(), cause));
}

}  // namespace manyways
