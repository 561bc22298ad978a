#pragma once

#include <random>
#include <string>
#include <string_view>

#include "formats/networks/network_file.h"

namespace manyways {

// For tests. Parses `text`, and checks the result or the error against the guarantees of ParseNetwork() and topology.h.
// Returns a description of a violated guarantee, or an empty string if all hold.
std::string FindTopologyFlaw(std::string_view text, const ReadOptions& options);

// Returns `text` with one or more random edits, each of which may remove a few characters and insert one of `slips`.
std::string Damaged(std::string text, std::string_view slips, std::mt19937& random);

}  // namespace manyways
