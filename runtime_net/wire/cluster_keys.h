#pragma once

#include <optional>

#include "runtime_net/wire/cipher_key.h"

namespace manyways {

// The keys that one process holds. It has two while the cluster changes from one key to another.
struct ClusterKeys {
  // Seals the process's datagrams, and authenticates the connections that it dials.
  CipherKey first;
  // Other processes may use this key instead of the first.
  std::optional<CipherKey> second = std::nullopt;
};

}  // namespace manyways
