#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace manyways {

// What --summary wrote. The result is an object with a "protocol", a "runtime" and a "seed". Both throw InputError.
nlohmann::ordered_json ParseSummary(std::string_view text, std::string_view file);
nlohmann::ordered_json ReadSummary(const std::string& file);

}  // namespace manyways
