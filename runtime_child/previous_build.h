#pragma once

#include <sys/types.h>

#include <memory>
#include <string>

#include "api/internal/specs.h"
#include "base/message_pipe.h"
#include "runtime_child/child_protocol.pb.h"

namespace manyways {

// Asks a child for a copy of itself, and returns the pipe to the copy. The copy writes where this process writes.
MessagePipe ForkChild(const MessagePipe& child);

// The program that --previous names, started as a child. It runs no node itself: each run gets a fork of it, which is
// far cheaper than starting the program again.
class PreviousBuild {
 public:
  // Throws InputError unless `file` is a build of `protocol` that speaks the child protocol.
  PreviousBuild(const std::string& file, const internal::ProtocolSpec& protocol);
  PreviousBuild(const PreviousBuild&) = delete;
  PreviousBuild& operator=(const PreviousBuild&) = delete;
  ~PreviousBuild();

  // Has the build's id and types.
  const trace::Header& description() const { return hello_.build(); }
  // The serialized defaults of the parameters that only the previous build has.
  const std::string& own_params() const { return own_params_; }

  // Any fork of this process may call it.
  MessagePipe Fork() const { return ForkChild(pipe_); }

 private:
  void Start();
  void Greet(const internal::ProtocolSpec& protocol);
  // Ends the process, and returns its wait status.
  int Stop();
  [[noreturn]] void Refuse(const std::string& cause);

  std::string file_;
  pid_t pid_ = 0;
  MessagePipe pipe_;
  child_protocol::Hello hello_;
  std::string own_params_;
};

// Starts `file` as a previous build of the protocol in this program, and warns of facts that differ. Throws InputError.
std::unique_ptr<PreviousBuild> StartPreviousBuild(const std::string& file);

}  // namespace manyways
