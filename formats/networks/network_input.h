#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/text/input_file.h"
#include "formats/networks/network_file.h"

namespace manyways {

// A network file while it is being read. It collects the warnings and assumptions that its reader reports.
class NetworkInput : public InputFile {
 public:
  // `contents` must outlive this object.
  NetworkInput(std::string_view contents, std::string_view file, ReadOptions settings)
      : InputFile(file), text(contents), options(std::move(settings)) {}

  // Adds a warning. Repeats of a message are merged into one warning, which shows the first line and the count. Line 0
  // stands for the whole file. Messages are looked up by linear search, so a message that is issued in a loop must be
  // constant, and must not quote the file's contents.
  void Warn(size_t line, std::string_view message);

  // Records an assumption about how to interpret the file. Repeats of a phrase are dropped.
  void Assume(std::string_view phrase);

  // Throws InputError at `line` if there is no room for another of the `things`, of which there are `count` so far.
  void CheckRoom(size_t count, size_t limit, std::string_view things, size_t line) const {
    if (count >= limit) Fail(line, "there are more than {} {}, the limit; use a part of them", limit, things);
  }

  // Sets the topology's `assumptions`, `warnings` and `delays_need_unit`. Throws `unit_conflict` if that stands.
  Topology Finish(Topology topology) const;

  const std::string_view text;
  ReadOptions options;
  bool has_bare_delays = false;  // Whether the file has a delay without a unit.
  // The line and cause of an error that stands only if no delay is bare, so that the user's unit applies to nothing.
  std::optional<std::pair<size_t, std::string>> unit_conflict;

 private:
  struct Warning {
    std::string message;
    size_t first_line;
    size_t count = 0;
  };

  std::vector<Warning> warnings_;
  std::vector<std::string> assumptions_;
};

}  // namespace manyways
