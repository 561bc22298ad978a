#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"
#include "protocols/raft/resp.h"

namespace raft {

// Runs the scenario's workload as an ordinary Redis client does: it pipelines commands to one server, never repeats
// one, and connects to any server again if it gets no answer. It publishes what it sees as Client does.
class RedisClient : public manyways::Node {
 public:
  void OnStart() override;

 private:
  // A command, with one operation for each of its keys.
  struct Request {
    std::vector<std::string> words;
    std::vector<manyways::Invocation> operations = {};
  };

  manyways::Task<> Work();
  Request DrawRequest();
  // Returns false if the stream is of no more use.
  static manyways::Task<bool> Exchange(manyways::ByteStream stream, std::vector<Request> requests);
  // `reply` is null if none has come.
  static void Complete(const Request& request, const resp::Reply* reply);

  uint64_t operations_ = 0;
};

}  // namespace raft
