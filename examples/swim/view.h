#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "api/manyways.h"
#include "examples/swim/swim.pb.h"

namespace swim {

using manyways::Address;

inline Address SubjectOf(const Update& update) { return Address::Member(update.member()); }

inline Update Claim(Address member, Status status, uint64_t incarnation) {
  Update update;
  update.set_member(member.member());
  update.set_status(status);
  update.set_incarnation(incarnation);
  return update;
}

inline Update Presumption(Address member) { return Claim(member, ALIVE, 0); }

// In the paper, death overrides everything. Here a later incarnation overrides death, so that a member can rejoin.
inline bool Overrides(const Update& news, const Update& known) {
  return std::pair(news.incarnation(), news.status()) > std::pair(known.incarnation(), known.status());
}

// What one node believes of every member, itself included. At first, all are presumed alive.
class View {
 public:
  explicit View(manyways::MemberRange members) {
    for (const Address member : members) beliefs_.push_back(Presumption(member));
  }

  const Update& Of(Address member) const { return beliefs_[member.member()]; }
  bool IsDead(Address member) const { return Of(member).status() == DEAD; }
  bool IsNews(const Update& update) const { return Overrides(update, Of(SubjectOf(update))); }

  void Set(const Update& update) { beliefs_[update.member()] = update; }

  std::string Describe() const {
    std::string text;
    for (const Update& belief : beliefs_) {
      text += ToString(SubjectOf(belief)) + " is " + Status_Name(belief.status()) + " in incarnation " +
              std::to_string(belief.incarnation()) + "\n";
    }
    return text;
  }

 private:
  std::vector<Update> beliefs_;
};

}  // namespace swim
