#include "api/foreign/internal/disk_names.h"

#include <fmt/format.h>

#include <charconv>
#include <cstdint>

namespace manyways::internal::foreign {

std::string DiskNameOf(std::string_view path) {
  constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
  std::string name;
  for (size_t i = 0; i < path.size(); ++i) {
    const bool is_plain =
        kPlain.find(path[i]) != std::string_view::npos && !(i == 0 && path[i] == '.') && path.substr(i, 2) != "--";
    name += is_plain ? std::string(1, path[i]) : fmt::format("--{:02x}", static_cast<uint8_t>(path[i]));
  }
  return name;
}

std::string PathOfDiskName(std::string_view name) {
  std::string path;
  while (!name.empty()) {
    uint8_t byte = 0;
    const bool is_escape = name.starts_with("--") && name.size() >= 4 &&
                           std::from_chars(name.data() + 2, name.data() + 4, byte, 16).ptr == name.data() + 4;
    path += is_escape ? static_cast<char>(byte) : name.front();
    name.remove_prefix(is_escape ? 4 : 1);
  }
  return path;
}

}  // namespace manyways::internal::foreign
