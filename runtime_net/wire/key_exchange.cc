#include "runtime_net/wire/key_exchange.h"

#include <sodium.h>

#include "runtime_net/wire/envelope.h"

namespace manyways {

KeyExchange::KeyExchange(bool dials) : dials_(dials) {
  static_assert(sizeof public_key_ == crypto_kx_PUBLICKEYBYTES && sizeof secret_key_ == crypto_kx_SECRETKEYBYTES);
  RequireSodium();
  crypto_kx_keypair(public_key_.data(), secret_key_.data());
}

KeyExchange::~KeyExchange() { sodium_memzero(secret_key_.data(), secret_key_.size()); }

std::string_view KeyExchange::public_key() const { return BytesOf(public_key_); }

bool KeyExchange::MixInto(std::string_view their_public_key, CipherKey& sending, CipherKey& receiving) const {
  if (their_public_key.size() != kPublicKeyBytes) return false;
  std::array<uint8_t, crypto_kx_SESSIONKEYBYTES> for_receiving{};
  std::array<uint8_t, crypto_kx_SESSIONKEYBYTES> for_sending{};
  const auto agree = dials_ ? crypto_kx_client_session_keys : crypto_kx_server_session_keys;
  if (agree(for_receiving.data(), for_sending.data(), public_key_.data(), secret_key_.data(),
            reinterpret_cast<const uint8_t*>(their_public_key.data())) != 0) {
    return false;
  }
  sending = sending.Derive(BytesOf(for_sending));
  receiving = receiving.Derive(BytesOf(for_receiving));
  sodium_memzero(for_sending.data(), for_sending.size());
  sodium_memzero(for_receiving.data(), for_receiving.size());
  return true;
}

}  // namespace manyways
