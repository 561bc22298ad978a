#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "api/foreign/internal/descriptors.h"

namespace manyways::internal::foreign {

// Opens one of the files of /dev that a node has. Returns null for any other path.
std::shared_ptr<OpenFile> OpenDevice(std::string_view path);

// Fills `buffer` as /dev/urandom does, with the node's SecureBytes().
void FillWithEntropy(std::span<char> buffer);

}  // namespace manyways::internal::foreign
