#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "api/address.h"
#include "api/time.h"
#include "runtime_net/wire/cluster_keys.h"
#include "runtime_net/wire/envelope.h"
#include "runtime_net/wire/refusal.h"
#include "runtime_net/wire/replay_window.h"

namespace manyways {

// Encrypts and authenticates one process's datagrams, and refuses replayed ones. It does no I/O.
//
// Each process draws a random session id, and every datagram names its receiver's session. A restarted process has
// forgotten which counts it has seen, but it also has a new session, so recorded datagrams are useless against it. This
// needs no accurate clock. Two processes learn each other's sessions by exchanging greetings.
//
// A datagram to a member names the member that sent it, so that it can be accepted from any address. Its tag also
// covers either both endpoints or, since a NAT changes those, both members' numbers. Release 1 knows only the first
// form, so the second is used only where it is needed.
//
// It seals with the first of the process's keys, and opens with either. There is no forward secrecy.
class DatagramGuard {
 public:
  struct Members {
    uint32_t local;
    uint32_t remote;
  };
  struct Path {
    uint64_t peer;    // Identifies the remote process. It is the same for all endpoints of that process.
    uint32_t socket;  // The index of the local socket.
    Endpoint local;
    Endpoint remote;
    std::optional<Members> members = std::nullopt;  // Empty if the remote end is an outsider.
    bool is_translated = false;                     // Whether the two ends may see different endpoints.
  };
  // What a datagram says of itself. It is true only if Open() then refuses nothing.
  struct Claim {
    uint32_t member;
    bool is_greeting;  // A greeting may be a replayed one.
  };
  struct Listener {
    std::function<void(const Path& path, std::string_view datagram)> emit;
    // Called for each datagram that is dropped while it waits for its receiver's greeting.
    std::function<void()> on_lost;
  };

  // `self` is the value of Path::peer that stands for this process.
  DatagramGuard(const ClusterKeys& keys, uint64_t self, Listener listener);

  // Returns nothing if the datagram names no sender, as those of outsiders and of release 1 do not.
  static std::optional<Claim> ClaimOf(std::string_view datagram);

  // Sends a greeting. Send() greets as needed, but greeting at start-up keeps peers from addressing a datagram to the
  // session of this host's previous process.
  void Greet(const Path& path) { Emit(path, Kind::kGreeting, 0, {}); }
  // Greets the peer unless its session is known.
  void GreetStranger(const Path& path);
  void Send(const Path& path, std::string_view message, Time now);
  // Sends one of the runtime's own messages as soon as the peer's session is known, and greets the peer if it is not.
  void Introduce(const Path& path, std::string_view message);
  // Drops the messages of Introduce() that still wait.
  void ForgetIntroductions();
  // Checks and decrypts a datagram. If it carries a message for a node, sets `message`, which is valid until the next
  // call.
  std::optional<Refusal> Open(const Path& path, std::string_view datagram, Time now,
                              std::optional<std::string_view>& message);

 private:
  using Session = std::array<uint8_t, 16>;
  enum class Kind : uint8_t { kMessage, kGreeting, kAnswer };

  static constexpr uint32_t kByNumbers = 1U << 31;

  struct Header {
    Signature signature = {{'M', 'K'}};
    Kind kind = Kind::kMessage;
    uint32_t member = 0;  // The sender's number plus one, or zero. kByNumbers marks the tag's second form.
    Session sender{};
    uint64_t count = 0;
    uint64_t receiver = 0;  // The first 8 bytes of the receiver's session.
  };
  struct Waiting {
    Path path;
    std::string message;
    Time since;
  };
  struct Peer {
    uint64_t session = 0;  // The first 8 bytes of the peer's session, once it is known.
    std::deque<Waiting> waiting;
    Time greet_at;
    uint32_t greetings = 0;
    bool is_translated = false;  // Whether its last datagram had the tag's second form.
    std::string introduction;    // A message from Introduce() that has not been sent yet, or empty.
  };

  static uint64_t FrontOf(const Session& session);
  static std::string ContextOf(const Header& header, const Path& path, bool is_outgoing);
  // Decrypts a datagram's contents into `incoming_`. Returns false unless one of the keys sealed them.
  bool Unseal(const Path& path, const Header& header, std::string_view sealed);
  void Emit(const Path& path, Kind kind, uint64_t receiver, std::string_view message);
  void EmitMessage(Path path, const Peer& peer, std::string_view message);
  void Learn(const Path& path, const Header& header, Time now);
  // Sends what has waited if the session is known, and drops what has waited too long.
  void Release(Peer& peer, Time now);
  void BeginAfresh();

  ClusterKeys keys_;
  uint64_t self_;
  Listener listener_;
  Session session_{};
  uint64_t sent_ = 0;
  std::map<uint64_t, Peer> peers_;
  std::map<std::pair<Session, uint32_t>, ReplayWindow> windows_;  // By sender, and by our socket.
  size_t waiting_ = 0;
  std::string outgoing_;
  std::string incoming_;
};

}  // namespace manyways
