#pragma once

#include <string>
#include <vector>

#include "api/manyways.h"

namespace raft {

// Sends random RAFT commands to the Redis ports of random servers, without regard to who the members are or to what the
// other operators do.
class Operator : public manyways::Node {
 public:
  void OnStart() override;

 private:
  static manyways::Task<> Work();
  static std::vector<std::string> DrawCommand();
  // Returns false if the stream is of no more use.
  static manyways::Task<bool> Run(manyways::ByteStream stream, std::vector<std::string> words);
};

}  // namespace raft
