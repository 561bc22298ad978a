#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>

#include "api/foreign/foreign_node.h"
#include "runtime_sim/simulation.h"

namespace manyways {

// A role that runs whatever code a test gives it.
class Host : public ForeignNode {
 public:
  void OnSocketsReady() override { ++times_ready; }

  int times_ready = 0;
};

class Hosts : public Simulation {
 public:
  explicit Hosts(std::string_view scenario = "nodes: 2")
      : Simulation(Protocol("hosts").AddRole<Host>("host"), scenario) {
    RunFor(1ms);
  }

  // Runs `code` in a handler of a member, and returns a copy of its result.
  template <typename Code>
  auto In(uint32_t member, Code code) {
    decltype(code()) kept{};
    Act<Host>(Address::Member(member), [&](Host& /*host*/) {
      Node::After(0s, [&] {
        const auto result = code();
        ForeignNode::Unhosted([&] { kept = result; });
      });
    });
    RunFor(0s);
    return kept;
  }
};

// Returns the failure that `code` ends the run with.
inline std::string FailureOf(const std::function<void()>& code) {
  try {
    Hosts().In(0, [&] { return code(), 0; });
  } catch (const std::exception& failure) {
    return failure.what();
  }
  return "no failure";
}

}  // namespace manyways
