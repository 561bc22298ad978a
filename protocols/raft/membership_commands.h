#pragma once

// The words of the command RAFT.

#include <string>
#include <variant>

#include "protocols/raft/raft.pb.h"

namespace raft {

// Returns the request, or else the encoded error. The command must have at least two words.
std::variant<MembershipRequest, std::string> ParseMembershipRequest(const RedisCommand& command);
// Returns the words of the command, such as "RAFT ADD 3".
std::string TextOf(const MembershipRequest& request);
// Returns the encoded reply to RAFT MEMBERS.
std::string MembersReply(const Configuration& configuration);

}  // namespace raft
