#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace raft::resp {

// Splits a line into words as Redis does. Double quotes allow \xHH, \n, \r, \t, \b and \a, and a backslash before any
// other byte stands for that byte. Single quotes allow only \'. Returns nothing if a quote is not closed, or if its
// word goes on after it.
std::optional<std::vector<std::string>> SplitInlineCommand(std::string_view line);

}  // namespace raft::resp
