#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/networks/topology.h"

namespace manyways {

// Collects the warnings and assumptions that a reader reports about one file, and formats its errors.
class Diagnostics {
 public:
  explicit Diagnostics(std::string_view file);

  // Returns the file's name, escaped for printing.
  const std::string& file() const { return file_; }

  // Throws InputError with "file:line: message".
  [[noreturn]] void Fail(size_t line, std::string_view message) const;

  // Adds a warning. Repeats of a message are merged into one warning, which shows the first line and the count. Line 0
  // stands for the whole file. Messages are looked up by linear search, so a message that is issued in a loop must be
  // constant, and must not quote the file's contents.
  void Warn(size_t line, std::string_view message);

  // Records an assumption about how to interpret the file. Repeats of a phrase are dropped.
  void Assume(std::string_view phrase);

  // Records that the file has a delay without a unit.
  void NoteBareDelay() { has_bare_delays_ = true; }

  // Records an error that stands only if no delay is bare, since the user's unit then has nothing to apply to.
  void NoteContradictedUnit(size_t line, std::string_view message);

  // Throws that error if it stands. Sets the topology's `assumptions`, `warnings` and `delays_need_unit`.
  void CopyTo(Topology& topology) const;

 private:
  struct Warning {
    std::string message;
    size_t first_line;
    size_t count;
  };

  std::string file_;
  std::vector<Warning> warnings_;
  std::vector<std::string> assumptions_;
  std::optional<Warning> contradicted_unit_;
  bool has_bare_delays_ = false;
};

}  // namespace manyways
