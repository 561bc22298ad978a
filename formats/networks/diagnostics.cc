#include "formats/networks/diagnostics.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.h"
#include "base/text/printable.h"

namespace manyways {

Diagnostics::Diagnostics(std::string_view file) : file_(Printable(file)) {}

void Diagnostics::Fail(size_t line, std::string_view message) const {
  throw InputError(fmt::format("{}:{}: {}", file_, line, message));
}

void Diagnostics::Warn(size_t line, std::string_view message) {
  const auto known = std::ranges::find(warnings_, message, &Warning::message);
  if (known == warnings_.end()) {
    warnings_.push_back({.message = std::string(message), .first_line = line, .count = 1});
    return;
  }
  known->first_line = std::min(known->first_line, line);
  ++known->count;
}

void Diagnostics::Assume(std::string_view phrase) {
  if (std::ranges::find(assumptions_, phrase) == assumptions_.end()) assumptions_.emplace_back(phrase);
}

void Diagnostics::NoteContradictedUnit(size_t line, std::string_view message) {
  contradicted_unit_ = {.message = std::string(message), .first_line = line, .count = 1};
}

void Diagnostics::CopyTo(Topology& topology) const {
  if (contradicted_unit_ && !has_bare_delays_) Fail(contradicted_unit_->first_line, contradicted_unit_->message);
  topology.assumptions = assumptions_;
  topology.delays_need_unit = has_bare_delays_;
  topology.warnings.clear();
  for (const auto& [message, line, count] : warnings_) {
    const std::string place = line == 0 ? file_ : fmt::format("{}:{}", file_, line);
    const std::string others = count == 1 ? "" : fmt::format(" ({} in all)", count);
    topology.warnings.push_back(fmt::format("{}: {}{}", place, message, others));
  }
}

}  // namespace manyways
