#include "protocols/kademlia/shortlist.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <vector>

namespace kademlia {
namespace {

// What a Shortlist does, said plainly.
class Model {
 public:
  explicit Model(const Id& target) : target_(target) {}

  void Add(const Contact& contact) {
    by_distance_.try_emplace(contact.id ^ target_, contact, State::kUnasked);
    if (by_distance_.size() > 32) by_distance_.erase(std::prev(by_distance_.end()));
  }
  std::optional<Contact> TakeNext() {
    uint32_t closer = 0;
    for (auto& [distance, candidate] : by_distance_) {
      if (candidate.second == State::kAsked && ++closer == kBucketSize) break;
      if (candidate.second != State::kUnasked) continue;
      candidate.second = State::kAsked;
      return candidate.first;
    }
    return std::nullopt;
  }
  void NoteFailure(const Contact& contact) {
    const auto found = by_distance_.find(contact.id ^ target_);
    if (found != by_distance_.end()) found->second.second = State::kFailed;
  }
  Contacts Result() const {
    Contacts result;
    for (const auto& [distance, candidate] : by_distance_) {
      if (candidate.second == State::kAsked) result.Add(candidate.first);
    }
    return result;
  }

 private:
  enum class State : uint8_t { kUnasked, kAsked, kFailed };

  Id target_;
  std::map<Id, std::pair<Contact, State>> by_distance_;
};

// Many share their first 64 bits, as a liar's would, and some are as far from the zero id as can be.
std::vector<Contact> Crowd(manyways::RandomStream& random) {
  std::vector<Contact> crowd;
  for (uint32_t host = 0; host < 80; ++host) {
    Id id = Id::Random(random);
    if (host % 3 == 0) id.words[0] = id.words[1] = host % 2 == 0 ? UINT32_MAX : 7;
    crowd.push_back({id, host, 0});
  }
  return crowd;
}

TEST(ShortlistTest, AgreesWithAPlainModel) {
  for (uint64_t seed = 0; seed < 50; ++seed) {
    manyways::RandomStream random(seed);
    const Id target = seed % 2 == 0 ? Id() : Id::Random(random);
    const std::vector<Contact> crowd = Crowd(random);
    Shortlist shortlist(target);
    Model model(target);
    for (int step = 0; step < 200; ++step) {
      const Contact& heard_of = random.Pick(crowd);
      shortlist.Add(heard_of);
      model.Add(heard_of);
      if (random.Chance(0.5)) continue;
      const std::optional<Contact> next = shortlist.TakeNext();
      ASSERT_EQ(next, model.TakeNext()) << seed;
      if (next && random.Chance(0.5)) {
        shortlist.NoteFailure(*next);
        model.NoteFailure(*next);
      }
      ASSERT_EQ(shortlist.Result(), model.Result()) << seed;
    }
  }
}

}  // namespace
}  // namespace kademlia
