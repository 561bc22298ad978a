#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime_core/node/connection_rules.h"
#include "runtime_net/connection.h"
#include "runtime_net/local_nodes.h"
#include "runtime_net/net_setup.h"

namespace manyways {

// The TCP connections of a process's nodes.
//
// A node sends to a peer on a single connection until that connection breaks. It reuses the connection on which the
// peer sends, if there is one, and otherwise dials a new one. Two nodes that dial each other at the same time therefore
// keep two connections, and need no tie-breaking rule.
class ConnectionTable {
 public:
  // `most_descriptors` is the process's limit on file descriptors.
  ConnectionTable(const NetSetup& setup, LocalNodes& nodes, uint64_t most_descriptors);

  void Listen(uint32_t index, Descriptor socket);

  // These three implement the methods of ConnectionTransport. None of them runs a handler.
  bool HasRoom(uint32_t index, Address peer, uint64_t held_bytes);
  void Send(uint32_t index, Address to, const Envelope& envelope, std::string_view message);
  void Break(uint32_t index, Address peer);
  // Breaks the connections that lead to where the member was, and lets new ones be dialed at once.
  void NoteMoved(Address member);
  // Closes the node's connections without notifying the node.
  void Crash(uint32_t index);
  // Closes every connection. Call it at the end of the run.
  void CloseAll();

  // Call it at the end of each turn. It dials, writes, and tells nodes about broken connections and freed queue space.
  void Advance() {
    if (has_work_ || nodes_.Now() >= due_) Work();
  }
  // When Advance() next needs to be called.
  Time next_due() const { return has_work_ ? Time() : due_; }

  size_t connections() const;
  uint64_t queued_bytes() const;

 private:
  class Link;
  using Links = std::list<Link>;
  using PeerKey = std::pair<uint32_t, Address>;

  // Each class of connection has its own limits, so that unidentified peers cannot push out members.
  enum Standing : uint8_t {
    kTrusted,   // With a member, or dialed by us.
    kOutsider,  // Dialed by a non-member. The list of these starts with the one that has been silent longest.
    kStranger,  // Accepted, and without a whole message so far.
    kClosed,    // To be destroyed once none of its methods is running.
  };

  // One peer of one node.
  struct Peer {
    Link* sending = nullptr;
    Link* receiving = nullptr;
    // The incarnation and count of the last message received from the peer.
    uint64_t incarnation = 0;
    uint64_t count = 0;
    Backoff backoff;
    bool awaits_room = false;
    bool is_broken = false;  // The connection broke, and the node has not been told yet.
  };

  class Link final : public Connection {
   public:
    Link(ConnectionTable& owner, uint32_t node, const Endpoint& other_end, std::optional<uint32_t> dialed);

    ConnectionTable& table;
    uint32_t index;
    Endpoint remote;
    Address address;       // The peer's address, once it is known.
    Peer* peer = nullptr;  // Set only while the link is that peer's `sending` or `receiving`.
    Standing standing = kTrusted;
    Links::iterator place;
    bool is_due_to_flush = false;
    size_t counted_bytes = 0;  // This link's contribution to unfinished_bytes_.

   private:
    std::optional<Refusal> OnIntroduced(uint32_t member) override { return table.Introduce(*this, member); }
    std::optional<Refusal> OnWholeMessage(const Envelope& envelope, std::string_view message) override {
      return table.Deliver(*this, envelope, message);
    }
    void OnProgress() override { table.NoteProgress(*this); }
    void OnEnd(std::optional<Refusal> refusal) override { table.Close(*this, refusal); }
  };

  Link& Add(Standing standing, uint32_t index, const Endpoint& remote, std::optional<uint32_t> dialed);
  void Move(Link& link, Standing standing);
  void Admit(uint32_t index, std::unique_ptr<TcpStream> stream, const Endpoint& from);
  void Dial(Link& link);
  std::optional<Refusal> Introduce(Link& link, uint32_t member);
  std::optional<Refusal> Deliver(Link& link, const Envelope& envelope, std::string_view message);
  void NoteProgress(Link& link);
  void CountUnfinished(Link& link, size_t bytes);
  void FlushSoon(Link& link);
  void Close(Link& link, std::optional<Refusal> refusal);

  void Work();
  void FlushAll();
  void TellNews();
  // Closes the connections that are too slow or have stalled, and forgets outsiders that have left.
  void Sweep();

  NetSetup setup_;
  LocalNodes& nodes_;
  ConnectionRules rules_;
  size_t most_strangers_;
  size_t most_outsiders_;
  RandomStream jitter_;

  std::map<PeerKey, Peer> peers_;
  std::array<Links, kClosed + 1> links_;
  // Bytes of partly received messages: [0] from non-members, [1] from members.
  std::array<uint64_t, 2> unfinished_bytes_{};
  std::multimap<Time, Link*> to_dial_;
  std::vector<Link*> to_flush_;
  std::vector<PeerKey> with_news_;
  bool has_work_ = false;
  Time sweep_at_ = Time::max();
  Time due_ = Time::max();
};

}  // namespace manyways
