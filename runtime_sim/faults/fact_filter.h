#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "api/internal/payload.h"
#include "api/internal/type_spec.h"

namespace manyways {

// Tells whether a fact is of one type and, optionally, whether one of its fields has a certain value.
class FactFilter {
 public:
  // An empty `name` matches every fact of the type. Throws std::invalid_argument, with the cause, unless the type has
  // a field of that name which can hold `value`.
  FactFilter(const internal::TypeSpec& type, const std::string& name, const std::string& value);

  uint32_t type() const { return type_; }
  // Requires a fact of that type.
  bool Matches(internal::Payload fact) const { return !has_value_ || has_value_(fact); }

 private:
  uint32_t type_;
  std::function<bool(internal::Payload fact)> has_value_;
};

}  // namespace manyways
