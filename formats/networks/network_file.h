#pragma once

#include <string_view>

#include "formats/networks/read_options.h"
#include "formats/networks/topology.h"

namespace manyways {

// Parses a network in any of the formats in docs/network-files.md. Unless `options` name the format, it is
// detected from the content alone.
// `text` must be as ReadTextFile() returns it, and `file` is the name to use in errors and warnings.
//
// Throws InputError, in the form "file:line: cause; remedy", if the text is in no known format, is damaged, is
// ambiguous, or exceeds a limit.
Topology ParseNetwork(std::string_view text, std::string_view file, const ReadOptions& options);

}  // namespace manyways
