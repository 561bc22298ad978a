#pragma once

#include <string>
#include <string_view>

namespace manyways::internal::foreign {

// A node's disk has no folders, and allows few characters in a name. These functions write each other character of a
// relative path as "--" and two hexadecimal digits, and read that back. An ordinary name stays as it is.
std::string DiskNameOf(std::string_view path);
std::string PathOfDiskName(std::string_view name);

}  // namespace manyways::internal::foreign
