#pragma once

#include <string>

#include "api/manyways.h"

namespace raft {

// A Redis client whose bytes a test types.
class Terminal : public manyways::Node {
 public:
  void OnStreamBytes(manyways::ByteStream stream) override { screen += stream.Take(); }

  std::string screen;
};

}  // namespace raft
