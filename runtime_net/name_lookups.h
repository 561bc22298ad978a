#pragma once

#include <memory>
#include <string>
#include <vector>

#include "api/time.h"
#include "runtime_net/resolver.h"

namespace manyways {

// Looks names up on other threads, because a resolver may take seconds. Threads exist only while there is work.
// Destroying the object does not wait for them, so a resolver that hangs cannot keep a process from ending.
class NameLookups {
 public:
  struct Result {
    std::string name;
    std::vector<Endpoint> addresses = {};  // Empty if the lookup failed.
    std::string error = {};
  };

  explicit NameLookups(Resolver resolve);
  NameLookups(const NameLookups&) = delete;
  NameLookups& operator=(const NameLookups&) = delete;
  ~NameLookups();

  // Does nothing if a lookup of `name` is under way.
  void Begin(const std::string& name);
  // Returns the results so far, after waiting up to `patience` for all lookups to end.
  std::vector<Result> Take(Duration patience = {});

 private:
  struct Shared;

  std::shared_ptr<Shared> shared_;
};

}  // namespace manyways
