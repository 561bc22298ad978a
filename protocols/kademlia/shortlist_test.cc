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

// Many share their first 64 bits, as a liar's would, and some are as far from the zero id as can be. Others
// follow from the seed, with numbers of all sizes.
std::vector<Contact> Crowd(manyways::RandomStream& random, uint64_t seed) {
  std::vector<Contact> crowd;
  for (uint32_t host = 0; host < 80; ++host) {
    Id id = Id::Random(random);
    if (host % 3 == 0) id.words[0] = id.words[1] = host % 2 == 0 ? UINT32_MAX : 7;
    crowd.push_back({id, host, 0});
    crowd.push_back(Contact::OfMember(seed, UINT32_MAX - host * (UINT32_MAX / 80)));
  }
  return crowd;
}

TEST(ShortlistTest, AgreesWithAPlainModel) {
  for (uint64_t seed = 0; seed < 50; ++seed) {
    manyways::RandomStream random(seed);
    const Id target = seed % 2 == 0 ? Id() : Id::Random(random);
    const std::vector<Contact> crowd = Crowd(random, seed);
    Shortlist shortlist(target, seed);
    Model model(target);
    for (int step = 0; step < 200; ++step) {
      const Contact& heard_of = random.Pick(crowd);
      shortlist.Add(heard_of);
      model.Add(heard_of);
      if (random.Chance(0.2)) {
        const auto is_acceptable = [](const Contact& contact) { return contact.host % 7 != 0; };
        Contacts reply;
        for (uint64_t left = random.Below(kBucketSize + 1); left > 0; --left) reply.Add(random.Pick(crowd));
        shortlist.AddIf(reply, is_acceptable);
        for (const Contact& contact : reply) {
          if (is_acceptable(contact)) model.Add(contact);
        }
      }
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
