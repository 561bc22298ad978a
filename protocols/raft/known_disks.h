#pragma once

#include <cstdint>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

// Keeps out a server that has lost its disk, and with it its votes and the entries that it has acknowledged. Such a
// server looks new to itself. So each disk gets a random number, and the other servers remember the first number that
// they are told. Without `params.remember_disks`, it reads, writes and sends nothing.
class KnownDisks {
 public:
  KnownDisks() = default;
  explicit KnownDisks(const ServerState& saved) : record_(saved.known_disks()) {}
  void SaveTo(ServerState& saved) const;

  // Reads the record, and introduces this disk to the other servers unless enough of them know it.
  void Start(bool has_ballot);
  // Whether this server may vote, campaign and take entries.
  bool MayTakePart() const { return record_.own() == 0 || record_.was_in_use() || record_.is_confirmed(); }
  Vote AnswerIntroduction(manyways::Address server, uint64_t disk);

 private:
  manyways::Task<> Introduce();
  void Write() const;

  KnownDisksRecord record_;
};

}  // namespace raft
