#include "runtime_net/wire/cipher_key.h"

#include <fmt/format.h>
#include <sodium.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/text_encoding.h"

namespace manyways {
namespace {

static_assert(sizeof(CipherKey::Nonce) == crypto_aead_xchacha20poly1305_ietf_NPUBBYTES &&
              CipherKey::kTagBytes == crypto_aead_xchacha20poly1305_ietf_ABYTES);

// Anyone who sees one datagram can test guesses offline, so a password is not enough.
constexpr size_t kShortestKeyFile = 32;
// Of 32 random bytes, a few at the ends may happen to be white space.
constexpr size_t kShortestTrimmed = 26;
constexpr size_t kLongestKeyFile = 4096;

const uint8_t* In(const void* bytes) { return static_cast<const uint8_t*>(bytes); }
uint8_t* Out(void* bytes) { return static_cast<uint8_t*>(bytes); }

}  // namespace

void RequireSodium() {
  static const bool kReady = sodium_init() >= 0;
  if (!kReady) throw EnvironmentError("libsodium cannot start");
}

void FillWithSecureBytes(std::span<uint8_t> bytes) {
  RequireSodium();
  randombytes_buf(bytes.data(), bytes.size());
}

CipherKey CipherKey::FromFile(const std::string& file) {
  std::array<char, kLongestKeyFile + 1> text{};
  std::ifstream in;
  in.rdbuf()->pubsetbuf(nullptr, 0);  // A buffer would be freed without being wiped.
  in.open(file, std::ios::binary);
  if (!in || in.read(text.data(), text.size()).bad()) {
    throw InputError(fmt::format("{}: cannot read the key: {}", Printable(file), std::strerror(errno)));
  }
  const CipherKey key = FromText({text.data(), static_cast<size_t>(in.gcount())}, file);
  sodium_memzero(text.data(), text.size());
  return key;
}

CipherKey CipherKey::FromText(std::string_view text, std::string_view file) {
  RequireSodium();
  constexpr std::string_view kSpace = " \t\r\n";
  const size_t size = text.size();
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  text = text.substr(0, text.find_last_not_of(kSpace) + 1);
  if (!text.empty()) text.remove_prefix(text.find_first_not_of(kSpace));
  if (size < kShortestKeyFile || size > kLongestKeyFile || text.size() < kShortestTrimmed) {
    throw InputError(fmt::format("{}: a key takes {} to {} random bytes; make one with `manyways key FILE`",
                                 Printable(file), kShortestKeyFile, kLongestKeyFile));
  }
  CipherKey key;
  crypto_generichash(key.bytes_.data(), key.bytes_.size(), In(text.data()), text.size(), nullptr, 0);
  return key;
}

CipherKey::~CipherKey() { sodium_memzero(bytes_.data(), bytes_.size()); }

bool CipherKey::operator==(const CipherKey& other) const {
  return sodium_memcmp(bytes_.data(), other.bytes_.data(), bytes_.size()) == 0;
}

CipherKey CipherKey::Derive(std::string_view purpose) const {
  CipherKey key;
  crypto_generichash(key.bytes_.data(), key.bytes_.size(), In(purpose.data()), purpose.size(), bytes_.data(),
                     bytes_.size());
  return key;
}

void CipherKey::Seal(const Nonce& nonce, std::string_view context, std::string_view message, std::string& out) const {
  const size_t start = out.size();
  out.resize(start + message.size() + kTagBytes);
  crypto_aead_xchacha20poly1305_ietf_encrypt(Out(&out[start]), nullptr, In(message.data()), message.size(),
                                             In(context.data()), context.size(), nullptr, In(&nonce), bytes_.data());
}

bool CipherKey::Open(const Nonce& nonce, std::string_view context, std::string_view sealed,
                     std::string& message) const {
  if (sealed.size() < kTagBytes) return false;
  message.resize(sealed.size() - kTagBytes);
  return crypto_aead_xchacha20poly1305_ietf_decrypt(Out(message.data()), nullptr, nullptr, In(sealed.data()),
                                                    sealed.size(), In(context.data()), context.size(), In(&nonce),
                                                    bytes_.data()) == 0;
}

}  // namespace manyways
