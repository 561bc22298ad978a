#pragma once

// The runtime's symmetric cryptography, on libsodium: XChaCha20-Poly1305, and BLAKE2b to derive keys.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace manyways {

// Starts libsodium, unless it has been started. Throws EnvironmentError.
void RequireSodium();

// Fills `bytes` with random bytes from the operating system.
void FillWithSecureBytes(std::span<uint8_t> bytes);

// A secret key. It cannot be read or printed, and is wiped when it is destroyed.
class CipherKey {
 public:
  static constexpr size_t kTagBytes = 16;
  // No two messages may use the same nonce under one key.
  struct Nonce {
    std::array<uint8_t, 16> session{};
    uint64_t count = 0;
  };

  // Derives a cluster's key by hashing the file's contents, without any byte-order mark or surrounding white space.
  // Throws InputError, whose message names `file` and never shows the contents.
  static CipherKey FromFile(const std::string& file);
  static CipherKey FromText(std::string_view text, std::string_view file);

  CipherKey(const CipherKey&) = default;
  CipherKey& operator=(const CipherKey&) = default;
  ~CipherKey();

  bool operator==(const CipherKey& other) const;

  // Derives a key that reveals nothing about this key, or about the keys for other purposes.
  CipherKey Derive(std::string_view purpose) const;

  // Appends the encrypted message and its tag. `context` is authenticated too, and is not sent.
  void Seal(const Nonce& nonce, std::string_view context, std::string_view message, std::string& out) const;
  // Decrypts `sealed` into `message`. Returns false unless it was sealed with this key, nonce and context.
  bool Open(const Nonce& nonce, std::string_view context, std::string_view sealed, std::string& message) const;

 private:
  CipherKey() = default;

  std::array<uint8_t, 32> bytes_{};
};

}  // namespace manyways
