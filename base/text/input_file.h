#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <utility>

#include "base/errors.h"
#include "base/text/printable.h"

namespace manyways {

// A user's file, as errors name it. The readers of files derive from this class or hold one.
class InputFile {
 public:
  explicit InputFile(std::string_view name) : name_(Printable(name)) {}

  // The name is escaped for printing.
  const std::string& name() const { return name_; }

  // Throws InputError with "file:place: cause". The place is usually the number of a line.
  template <typename... Args>
  [[noreturn]] void Fail(const auto& place, fmt::format_string<Args...> cause, Args&&... args) const {
    throw InputError(fmt::format("{}:{}: {}", name_, place, fmt::format(cause, std::forward<Args>(args)...)));
  }

 private:
  std::string name_;
};

}  // namespace manyways
