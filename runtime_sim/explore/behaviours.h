#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <unordered_set>
#include <vector>

#include "runtime_sim/explore/feedback.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Turns a run's steps into behaviours: hashes of which step followed which, how soon after a restart, and of how much
// had happened since a message was sent. A run is worth keeping if it has a behaviour that no other has had.
class BehaviourLog {
 public:
  BehaviourLog(uint32_t members, Feedback& feedback) : members_(members), feedback_(feedback) {}

  void Take(const Step& step, bool is_rare);
  void Note(Pattern pattern, std::initializer_list<uint64_t> parts, Time time);

 private:
  // How far a member had come at some moment.
  struct Progress {
    uint32_t restarts = 0;
    uint32_t rare_steps = 0;
  };
  struct InFlight {
    Progress of_sender;
    Progress of_receiver;
    bool has_arrived = false;
  };
  struct Member {
    Progress progress;
    uint32_t age = 0;     // The steps of this life.
    uint64_t latest = 0;  // The signature of the latest step.
    uint64_t latest_rare = 0;
    uint64_t before_crash = 0;
    std::vector<InFlight> sent;                           // By the message's count.
    std::map<uint64_t, std::array<uint32_t, 2>> senders;  // For each kind of input, the latest and the one before it.
  };

  void NoteArrival(const Step& step);

  std::vector<Member> members_;
  Feedback& feedback_;
  std::unordered_set<uint64_t> seen_;
  uint64_t latest_rare_ = 0;
  uint32_t latest_rare_member_ = 0;
};

}  // namespace manyways::explore
