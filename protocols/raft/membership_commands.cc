#include "protocols/raft/membership_commands.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "protocols/raft/resp.h"

namespace raft {
namespace {

struct Subcommand {
  std::string_view name;
  MembershipRequest::Kind kind;
};

constexpr std::array<Subcommand, 4> kSubcommands = {{{"members", MembershipRequest::MEMBERS},
                                                     {"add", MembershipRequest::ADD},
                                                     {"remove", MembershipRequest::REMOVE},
                                                     {"transfer", MembershipRequest::TRANSFER}}};

}  // namespace

std::variant<MembershipRequest, std::string> ParseMembershipRequest(const RedisCommand& command) {
  const std::string_view name = command.words(1);
  const auto subcommand =
      std::ranges::find_if(kSubcommands, [name](const Subcommand& known) { return resp::IsKeyword(name, known.name); });
  if (subcommand == kSubcommands.end()) {
    constexpr size_t kQuotedBytes = 128;
    return resp::Error(std::string("ERR unknown subcommand '")
                           .append(name.substr(0, kQuotedBytes))
                           .append("'. Try RAFT ADD, REMOVE, TRANSFER or MEMBERS."));
  }
  const bool names_a_server = subcommand->kind != MembershipRequest::MEMBERS;
  if (command.words_size() != (names_a_server ? 3 : 2)) {
    return resp::Error(
        std::string("ERR wrong number of arguments for 'raft|").append(subcommand->name).append("' command"));
  }
  const std::optional<int64_t> server = names_a_server ? resp::ParseInteger(command.words(2)) : 0;
  if (!server || *server < 0 || *server > INT32_MAX) return resp::Error("ERR value is not an integer or out of range");
  MembershipRequest request;
  request.set_kind(subcommand->kind);
  request.set_server(static_cast<uint32_t>(*server));
  return request;
}

std::string TextOf(const MembershipRequest& request) {
  std::string text = std::string("RAFT ").append(MembershipRequest::Kind_Name(request.kind()));
  if (request.kind() != MembershipRequest::MEMBERS) text.append(" ").append(std::to_string(request.server()));
  return text;
}

std::string MembersReply(const Configuration& configuration) {
  std::string reply = resp::ArrayHeader(configuration.voters_size());
  for (const uint32_t voter : configuration.voters()) reply += resp::Integer(voter);
  return reply;
}

}  // namespace raft
