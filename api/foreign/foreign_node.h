#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "api/address.h"
#include "api/codec.h"
#include "api/foreign/internal/foreign_role.h"
#include "api/node.h"

namespace manyways {

// The base class of a role that hosts foreign code: a single-threaded, event-driven C or C++ library that knows nothing
// of Manyways. List the library in a manyways_foreign_library(), and call it from the role's handlers, timers and
// tasks. To the library, each life of the node is a process of its own:
//
//   - The clocks give the node's time, and random numbers follow from the node's own.
//   - malloc() and `new` use a heap with the same addresses and contents in every run, which a crash frees whole.
//   - The library's global variables belong to the node, and its static constructors run at each start.
//   - Non-blocking UDP and TCP sockets use the node's datagrams and byte streams.
//   - The files under kFolder are on the node's disk.
//   - What it prints goes to the node's log.
//
// The same holds for the role's own code, except that the role's global variables are shared. A call that is not
// supported, such as one that starts a thread or would block, ends the run with a failure that names the call and its
// callers. So does a failed assertion or a segmentation fault. Such a role cannot offer checkpoints.
class ForeignNode : public Node {
 public:
  // The folder whose files are on the node's disk, which is also the working directory. A role may declare another.
  static constexpr std::string_view kFolder = "/data";
  // The time since 1970 that the wall clock shows when Now() is zero: the start of 2020. The monotonic clock is Now().
  static constexpr std::chrono::seconds kWallClockAtStart{1'577'836'800};

  // Called when something has happened to one of the library's sockets, such as the arrival of a datagram. Call the
  // function with which the library polls its sockets, with a time-out of zero. It is not called again for data that
  // the library leaves unread.
  virtual void OnSocketsReady() {}

  // Returns the IPv4 address, in host byte order, at which a library's sockets reach a member. It is the same in every
  // runtime, wherever the member runs: member 0 has 198.18.0.1. Throws std::invalid_argument for any other address than
  // a member's.
  static uint32_t IpOf(Address member);
  // Returns the member whose IpOf() is `ip`, or the null address if there is none.
  static Address MemberAt(uint32_t ip);

  // Returns the number of bytes that are allocated on the node's heap.
  static size_t HeapBytes();

  // Runs `action` with the real C library and the process's heap, for example to read a file of the machine. The action
  // must not call the foreign library.
  static void Unhosted(const std::function<void()>& action);
};

// A codec that puts the datagrams of the library's UDP sockets on the wire without Manyways' envelope, so that nodes on
// real sockets can talk to ordinary programs. The protocol's other messages must then be reliable ones.
class BareDatagrams final : public Codec {
 public:
  using Messages = MessageList<internal::ForeignDatagram>;

  // Returns the datagram's bytes as they are.
  static std::string Encode(Address /*to*/, const internal::ForeignDatagram& datagram) { return datagram.bytes; }
  // Passes any datagram on to the library's sockets.
  void Decode(Address /*from*/, std::string_view datagram, Inbox& inbox) override {
    inbox.Deliver(internal::ForeignDatagram{{std::string(datagram)}});
  }
};

}  // namespace manyways
