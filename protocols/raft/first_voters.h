#pragma once

#include <cstdint>

#include "protocols/raft/raft.pb.h"

namespace raft {

// The configuration with which the cluster was founded. It is in force until the log has another. It comes from the
// scenario, which may have more servers later, so a server keeps it on its disk, and a leader tells it to new servers.
class FirstVoters {
 public:
  // Returns whether servers may join or leave in this scenario. If not, the first voters need no record.
  static bool MayChange();

  // Goes by the scenario. Throws std::invalid_argument if that asks for more voters than it has servers.
  FirstVoters();
  // Restores it from a checkpoint, without touching the disk.
  explicit FirstVoters(const ServerState& saved);
  void SaveTo(ServerState& saved) const;

  const Configuration& configuration() const { return configuration_; }
  // Returns whether a later configuration is known to lack this server, although its own log may not show that.
  bool was_left_out() const { return record_.was_left_out(); }
  // Returns the field `first_voters` for a leader's message.
  uint32_t CountToTell() const;

  // Reads the record from the disk, if there is one. It overrides the scenario.
  void Recover();
  // Makes the count final. Call it when the server takes part in a term.
  void Remember();
  // Takes the field `first_voters` of a leader's message.
  void Adopt(uint32_t count);
  void NoteLeftOut();

 private:
  void ListVoters();
  void Write();

  FirstVotersRecord record_;
  bool is_on_disk_ = false;
  Configuration configuration_;
};

}  // namespace raft
