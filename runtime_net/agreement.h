#pragma once

#include <cstdint>
#include <set>
#include <string_view>
#include <utility>

#include "runtime_net/net_setup.h"
#include "runtime_net/wire/envelope.h"

namespace manyways {

// Checks that the hosts of a cluster were given the same cluster file and scenario, and warns about any that were not.
// A starting process sends every other host an introduction with fingerprints of both. A host that disagrees answers
// with its own fingerprints.
class Agreement {
 public:
  explicit Agreement(const NetSetup& setup);

  // Takes the fingerprints of the cluster file that is now in force.
  void Update();

  // The two datagrams of the exchange.
  std::string_view introduction() const { return BytesOf(introduction_); }
  std::string_view answer() const { return BytesOf(answer_); }

  bool IsIntroduction(std::string_view datagram) const;
  enum class Heard : uint8_t { kSomethingElse, kTaken, kToBeAnswered };
  Heard Hear(Address sender, const Endpoint& from, std::string_view datagram);

 private:
  // docs/wire.md gives the layout.
  struct Introduction {
    Signature signature = {{'M', 'I'}};
    uint8_t is_answer = 0;
    uint32_t protocol = 0;
    uint64_t cluster = 0;
    uint64_t scenario = 0;
  };

  NetSetup setup_;
  Introduction introduction_;
  Introduction answer_;
  std::set<std::pair<uint64_t, uint64_t>> warned_of_;
};

}  // namespace manyways
