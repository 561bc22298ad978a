#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime_net/wire/cipher_key.h"

namespace manyways {

// One end's part in libsodium's key exchange: a random X25519 key pair that serves a single connection. The secret key
// is wiped when the object is destroyed.
class KeyExchange {
 public:
  static constexpr size_t kPublicKeyBytes = 32;

  // `dials` must be true at one end of the connection, and false at the other.
  explicit KeyExchange(bool dials);
  KeyExchange(const KeyExchange&) = delete;
  KeyExchange& operator=(const KeyExchange&) = delete;
  ~KeyExchange();

  std::string_view public_key() const;

  // Replaces each of the two keys with one that also depends on the secret that both ends now share. The caller must
  // have authenticated `their_public_key`. Returns false, and changes nothing, if that is not a usable public key.
  bool MixInto(std::string_view their_public_key, CipherKey& sending, CipherKey& receiving) const;

 private:
  bool dials_;
  std::array<uint8_t, kPublicKeyBytes> public_key_{};
  std::array<uint8_t, 32> secret_key_{};
};

}  // namespace manyways
