#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/address.h"
#include "api/time.h"

namespace manyways::internal::foreign {

// Cuts a UDP datagram for another member into fragments that fit the node's datagrams, and joins those that arrive. As
// with IP, the datagram is lost if any fragment is.
class Fragments {
 public:
  static constexpr size_t kLargestDatagram = 65'507;

  struct Datagram {
    uint16_t from_port;
    uint16_t to_port;
    std::string bytes;
  };

  std::vector<std::string> Cut(const Datagram& datagram);
  // Returns the datagram that `fragment` completes. A fragment may hold any bytes.
  std::optional<Datagram> Join(Address from, std::string_view fragment);

 private:
  // It begins each fragment.
  struct Header {
    uint16_t from_port;
    uint16_t to_port;
    uint16_t id;
    uint8_t index;
    uint8_t count;
  };
  struct Incomplete {
    Address from;
    Header first;
    Time since;
    std::map<uint8_t, std::string> pieces = {};
  };

  uint16_t cut_ = 0;
  std::deque<Incomplete> incomplete_;  // The oldest first.
};

}  // namespace manyways::internal::foreign
