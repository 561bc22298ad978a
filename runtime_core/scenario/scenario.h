#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/address.h"
#include "api/protocol.h"
#include "api/time.h"
#include "runtime_core/scenario/scenario.pb.h"

namespace manyways {

class ProtoTextReader;
struct ChurnScript;

// A scenario as the user gave it.
struct ScenarioSource {
  struct Setting {
    std::string flag;
    std::string path;  // Empty if the value is a list of assignments, as --set takes.
    std::string value;
  };

  std::string file = "scenario";
  std::string text = {};
  std::vector<Setting> settings = {};  // Applied in order, after the text.
  std::string default_duration = {};   // If not empty, replaces the usual default duration.
  bool is_built_in = false;            // Whether the text is built into the binary, and not the user's.
  bool has_previous_build = false;     // Whether the members start on an older build, and so can be upgraded.
};

// A protocol with a scenario that has been checked against it.
class Scenario {
 public:
  // Consecutive members of one role.
  struct Group {
    uint16_t role;  // An index into the protocol's roles.
    MemberRange members;
  };

  // Both throw InputError. The second takes a config() that was stored in the trace `file`, and reads no other file.
  Scenario(const Protocol& protocol, const ScenarioSource& source);
  Scenario(const Protocol& protocol, const config::Scenario& stored, std::string file);
  ~Scenario();

  const internal::ProtocolSpec& protocol() const { return protocol_; }
  const config::Scenario& config() const { return config_; }
  // Returns the protocol's parameters, or null if it has none.
  const google::protobuf::Message* params() const { return params_.get(); }

  Time end() const { return Time(ToDuration(config_.duration())); }
  std::optional<Time> healed_at() const;
  // The members of `stay_broken`, in ascending order.
  const std::vector<uint32_t>& broken_members() const { return broken_members_; }
  bool has_previous_build() const { return has_previous_build_; }
  // Counts the population and the spare members, which are numbered after it.
  uint32_t member_count() const { return member_count_; }
  const std::vector<Group>& groups() const { return groups_; }
  uint16_t RoleOf(uint32_t member) const;
  // Returns the members of `role`. If it has none, throws InputError for the field at `path`.
  MemberRange RequireMembersOf(const std::string& role, std::string_view path) const;

  // Returns the changes in the file of `churn.trace`. The result is null without such a file, and for a stored
  // scenario.
  const ChurnScript* churn_script() const { return churn_script_.get(); }

  // Returns the warnings to show before the run, one line each.
  const std::vector<std::string>& warnings() const { return warnings_; }

  // Whether the user set the field at `path`, even to its default. A stored scenario does not know, and says no.
  bool IsGiven(std::string_view path) const;

  // Throws InputError for the field at `path`, naming the place where the user set it.
  [[noreturn]] void Refuse(std::string_view path, std::string_view cause) const;

 private:
  Scenario(std::string file, const Protocol& protocol);

  void Resolve();
  void MoveHealingIntoRun(Duration calm);
  void RequireTimeAfterHealing() const;
  void CountShares();
  void AssignRoles();
  void AddSpareMembers();
  void ReadChurnFile();
  void CheckSchedule() const;
  void CheckNetwork() const;

  internal::ProtocolSpec protocol_;
  std::string file_;
  config::Scenario config_;
  std::unique_ptr<google::protobuf::Message> params_;
  std::unique_ptr<ProtoTextReader> reader_;  // Null for a stored scenario.
  std::vector<Group> groups_;
  uint32_t member_count_ = 0;
  std::vector<uint32_t> broken_members_;
  bool has_previous_build_ = false;
  std::unique_ptr<const ChurnScript> churn_script_;
  std::vector<std::string> warnings_;
};

}  // namespace manyways
