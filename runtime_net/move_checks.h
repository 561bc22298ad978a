#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "api/time.h"
#include "runtime_net/address_book.h"
#include "runtime_net/wire/envelope.h"

namespace manyways {

// Decides whether a member that is heard from another address has moved there. It needs the cluster's key, and does no
// I/O.
//
// An authentic datagram proves who made it, but not where its maker is now: it may have been held back, or copied and
// sent from elsewhere. So both the old and the new address are sent a random challenge. The member has moved if only
// the new one answers.
class MoveChecks {
 public:
  static constexpr Duration kChallengeEvery = 100ms;
  // How long the old address has to answer, and how long the new one has.
  static constexpr Duration kOldPatience = 250ms;
  static constexpr Duration kNewPatience = 3s;
  // A check that changed nothing is not repeated until this long after the new address's time is up.
  static constexpr Duration kRest = 5s;

  // Seals `message` for `member`, and sends it to `to`.
  using Send = std::function<void(uint32_t member, const Endpoint& to, std::string_view message)>;

  MoveChecks(AddressBook& book, uint32_t protocol, Send send)
      : book_(book), protocol_(protocol), send_(std::move(send)) {}

  // Each reports that an authenticated member was heard from `source`. The port of a connection tells nothing.
  void NoteDatagram(uint32_t member, const Endpoint& source, Time now);
  void NoteConnection(uint32_t member, const Endpoint& source, Time now);

  // Returns false unless the member's message belongs to a check. If it is a challenge, sets `answer`.
  bool Hear(uint32_t member, std::string_view message, std::optional<std::string>& answer);
  // Sends the challenges that are due, and moves the members that have proved to be elsewhere.
  void Advance(Time now);

 private:
  // docs/wire.md gives the layout.
  struct Challenge {
    Signature signature = {{'M', 'Q'}};
    uint8_t is_answer = 0;
    uint32_t protocol = 0;
    uint64_t number = 0;
  };
  struct Target {
    Endpoint endpoint;
    uint64_t challenge;
    bool has_answered = false;
  };
  struct Check {
    Target old_address;
    Target new_address;
    Time began;
    Time challenge_at = began;
    bool is_over = false;
  };

  // A guess does not replace a check that is under way.
  void Begin(uint32_t member, const Endpoint& endpoint, bool is_guess, Time now);
  // Returns true if the member has moved.
  bool Advance(uint32_t member, Check& check, Time now);
  void Move(uint32_t member, const Endpoint& endpoint, Time now);

  AddressBook& book_;
  uint32_t protocol_;
  Send send_;
  std::map<uint32_t, Check> checks_;  // By member.
};

}  // namespace manyways
