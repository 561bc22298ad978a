#pragma once

#include <cstddef>
#include <string>

namespace manyways::internal::foreign {

// One node's values of the hosted libraries' variables.
//
// A library's code has their addresses built in, so the values are copied into place when the node runs, and stay there
// until another does. Threads therefore take turns. Large tables are often never written, so whole pages of variables
// are write-protected at first, and are copied only once some node has written to them.
class Globals {
 public:
  // The values that the libraries have before their constructors run.
  Globals();
  Globals(const Globals&) = delete;
  Globals& operator=(const Globals&) = delete;
  ~Globals();

  // For its scope, the variables have one node's values. Turns of the same node may nest.
  class Turn {
   public:
    explicit Turn(Globals& globals);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();

   private:
    Globals& globals_;
  };

  // For the handler of SIGSEGV. If `address` is on a page that was protected, makes it writable and returns true.
  static bool AllowWrite(const void* address);

 private:
  void ExchangeThreadLocals();

  std::string values_;         // Out of date while they are in place.
  std::string thread_locals_;  // During a turn, the thread's own.
  size_t turns_ = 0;
};

}  // namespace manyways::internal::foreign
