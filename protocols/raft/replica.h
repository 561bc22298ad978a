#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "api/manyways.h"
#include "protocols/raft/deadlines.h"
#include "protocols/raft/raft.pb.h"
#include "protocols/raft/redis_commands.h"

namespace raft {

// What the Redis front end needs of its server. No method may advance the front end.
class Replica {
 public:
  // Returns the null address if no leader is known.
  virtual manyways::Address Leader() const = 0;
  virtual uint64_t term() const = 0;
  virtual uint64_t applied() const = 0;
  virtual const Store& store() const = 0;
  virtual ServerInfo Info() const = 0;
  // Passes the command to the Leader(), which may be this server. Returns false if it has gone nowhere.
  virtual bool Submit(const Command& command) = 0;

 protected:
  ~Replica() = default;
};

// What has become of a CommandGroup.
struct GroupOutcome {
  enum class Kind : uint8_t {
    kDone,  // The writes are applied, or the reads may now be answered from the store.
    kNoEffect,
    kUnknown,     // The writes may have been applied, or may be at any later time.
    kNotAMember,  // The reads cannot be answered, because the server's store is not kept up to date.
  };

  manyways::ByteStream stream;
  Kind kind;
  std::string replies = {};  // To the writes, end to end, or to a RAFT command.
};
using GroupOutcomes = std::vector<GroupOutcome>;

// Returns a number that no earlier life of the server has used, and that is not zero.
inline uint64_t NewTicket() { return manyways::Node::Random().Bits() | 1; }
// Ends the groups whose deadline is past with kNoEffect. They must be in the order of their deadlines.
void ExpireGroups(google::protobuf::RepeatedPtrField<CommandGroup>& groups, GroupOutcomes& outcomes);
// Submits the command unless the present leader has got it less than `patience` ago. Returns whether it did.
bool SubmitIfDue(Replica& replica, const Command& command, manyways::Duration patience, Attempt& attempt);

inline manyways::ByteStream StreamOf(const CommandGroup& group) {
  return manyways::ByteStream(manyways::StreamId{group.stream()});
}

}  // namespace raft
