#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime_net/wire/cipher_key.h"
#include "runtime_net/wire/cluster_keys.h"
#include "runtime_net/wire/envelope.h"
#include "runtime_net/wire/key_exchange.h"
#include "runtime_net/wire/refusal.h"

namespace manyways {

// The wire protocol of one connection, in both directions: a hello from each end, and then messages in envelopes. With
// a key, the messages travel in encrypted records. A channel does no I/O. Its memory use depends on the bytes that have
// arrived, never on a size that the peer announces.
//
// With a key, the two ends also run a key exchange, so that the cluster's key alone cannot decrypt a recording. Release
// 1 has no key exchange, and accepts no hello but its own. The dialer therefore offers the exchange inside the bytes
// that release 1 takes to be random. docs/wire.md gives the layout.
class Channel {
 public:
  // The member number that a non-member gives in its hello.
  static constexpr uint32_t kOutsider = UINT32_MAX;

  struct Terms {
    uint32_t protocol;
    uint32_t max_message_bytes;
    const ClusterKeys* keys;  // Null if there is no key. The keys must outlive the channel.
  };

  class Listener {
   public:
    // Called once the other end has identified itself and, if there is a key, has proved that it knows the key.
    // Returning a refusal stops the reading.
    virtual std::optional<Refusal> OnIntroduced(uint32_t member) = 0;
    virtual std::optional<Refusal> OnMessage(const Envelope& envelope, std::string_view message) = 0;

   protected:
    ~Listener() = default;
  };

  // `dialed` is set if this end opened the connection, and is the member expected at the other end.
  Channel(const Terms& terms, uint32_t own_member, std::optional<uint32_t> dialed);

  // Consumes received bytes, which may be split anywhere. It must not be called again after it returned a refusal.
  std::optional<Refusal> Take(std::string_view bytes, Listener& listener);
  bool introduced() const { return introduced_; }
  // The number of buffered bytes of an incomplete record or message.
  size_t unfinished_bytes() const { return raw_.size() + plain_.size(); }

  // Queues a message. Messages are held back until the other end is introduced.
  void Put(const Envelope& envelope, std::string_view message) { envelope.Serialize(message, waiting_); }
  // Returns the bytes that are ready to be written. The caller empties the string.
  std::string& Outgoing();
  size_t queued_bytes() const { return waiting_.size() + outgoing_.size(); }

 private:
  enum class Protection : uint8_t {
    kNone,
    kKey,
    kKeyExchange,  // Only in an acceptor's hello, in answer to an offer.
  };
  struct Hello {
    Signature signature = {{'M', 'C'}};
    Protection protection = Protection::kNone;
    uint32_t protocol = 0;
    uint32_t from = 0;
    uint32_t to = 0;
    std::array<uint8_t, 16> challenge{};
    std::array<uint8_t, CipherKey::kTagBytes> offer{};  // Random, unless it is a dialer's offer of a key exchange.
  };
  struct Direction {
    CipherKey key;
    uint64_t records = 0;
  };

  // Each of these consumes the complete units at the front of `bytes`.
  std::optional<Refusal> TakeHello(std::string_view& bytes, Listener& listener);
  std::optional<Refusal> TakeRecords(std::string_view& bytes, Listener& listener);
  std::optional<Refusal> TakeMessages(std::string_view& bytes, Listener& listener) const;

  std::optional<Refusal> Check(const Hello& theirs) const;
  // Adds an offer of a key exchange to this end's hello.
  void MakeOffer();
  // Returns the key with which the dialer made an offer, or null if it made none with any of our keys.
  const CipherKey* KeyOfOffer(const Hello& theirs) const;
  // Derives the keys of both directions, and queues the record that proves that this end holds `key`.
  void Prove(const CipherKey& key, const Hello& dialers, const Hello& acceptors);
  // Acts on the other end's first record, which has been opened into `record_`.
  std::optional<Refusal> TakeProof(Listener& listener);
  std::optional<Refusal> Introduce(Listener& listener);
  void PutRecord(std::string_view bytes);

  Terms terms_;
  bool dials_;
  Hello own_;
  std::optional<uint32_t> peer_;  // The other end's member number, once its hello has arrived.
  bool introduced_ = false;
  std::optional<KeyExchange> exchange_;  // Set only while the other end's public key is awaited.
  std::optional<Direction> sending_;
  std::optional<Direction> receiving_;

  std::string raw_;
  std::string record_;
  std::string plain_;
  std::string waiting_;
  std::string outgoing_;
};

}  // namespace manyways
