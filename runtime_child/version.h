#pragma once

#include <cstdint>
#include <string_view>

namespace manyways {

// The newest version of child_protocol.proto that this build speaks. It speaks all earlier ones too.
inline constexpr uint32_t kChildProtocolVersion = 1;
// A program is started as a child with this as its only argument, followed by the parent's newest version.
inline constexpr std::string_view kChildFlag = "--child_protocol=";

}  // namespace manyways
