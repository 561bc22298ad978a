#pragma once

#include <cstddef>
#include <string>

namespace manyways {

inline constexpr size_t kMaxTextFileBytes = size_t{256} << 20;

// Reads a file or a pipe to its end, and returns it as UTF-8 with \n line ends. If it had another encoding, a warning
// on standard error names that, and `*guessed_code_page` says whether it was kLegacyEncoding. All text files from users
// are read through this function. Throws InputError, naming `path` and the cause, if the file cannot be read, is not
// text, or exceeds kMaxTextFileBytes.
std::string ReadTextFile(const std::string& path, bool* guessed_code_page = nullptr);

}  // namespace manyways
