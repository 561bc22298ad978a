// Nodes that say what they know of the members, and which of them answer.

#include <array>
#include <cstdint>
#include <sstream>
#include <string>
#include <utility>

#include "api/manyways.h"

namespace neighbours {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::MessageList;

constexpr size_t kMostMembers = 8;

struct Tick {};
// It carries a hash of all that its sender knows of the members, so a replay that knows otherwise diverges.
struct Question {
  uint64_t view;
  uint64_t is_reliable;
};
struct Answer {
  uint64_t life;
  uint64_t is_reliable;
};
struct State {
  uint64_t life;
  uint64_t view;
  std::array<uint64_t, 2 * kMostMembers> answered;
};

// Sends nothing but answers.
class Listener : public manyways::Node {
 public:
  using Messages = MessageList<Question>;

  void OnStart() override { Log() << "ready at " << EndpointOf(Self()); }
  Answer On(Address /*from*/, const Question& question) const { return {life_, question.is_reliable}; }

 private:
  uint64_t life_ = Random().Bits();
};

// Keeps asking every member, by datagram and by connection.
class Asker : public manyways::Node {
 public:
  using Messages = MessageList<Question, Answer>;
  using Timers = MessageList<Tick>;

  static uint64_t Key(uint64_t /*seed*/, uint32_t member) { return 100 - member; }

  Asker() = default;
  explicit Asker(const State& saved) : state_(saved) {}
  State Save() const { return state_; }

  void OnStart() override {
    state_.life = Random().Bits();
    On(Tick());
    Every(20ms, Tick());
  }
  void On(const Tick& /*tick*/) {
    const std::string view = DescribeState();
    uint64_t hash = 0;
    for (const char letter : view) hash = manyways::Hash(hash, letter);
    if (std::exchange(state_.view, hash) != hash) Log() << view;
    for (const Address member : Members()) {
      Send(member, Question{hash, 0});
      static_cast<void>(SendReliably(member, Question{hash, 1}));
    }
  }
  Answer On(Address /*from*/, const Question& question) const { return {state_.life, question.is_reliable}; }
  void On(Address from, const Answer& answer) {
    if (!from.is_member()) return;
    const manyways::Endpoint at = EndpointOf(from);
    const uint64_t news = manyways::Hash(manyways::Hash(answer.life, at.ipv4()), at.port);
    if (std::exchange(state_.answered.at(2 * from.member() + answer.is_reliable), news) == news) return;
    Log() << from << " answers a " << (answer.is_reliable != 0 ? "message" : "datagram") << " at " << at;
  }

  std::string DescribeState() const override {
    std::ostringstream text;
    text << Members().size() << " members, " << Members("asker").size() << " ask, least key "
         << MembersByKey().front().member;
    for (const Address member : Members()) {
      const manyways::Endpoint at = EndpointOf(member);
      text << "; " << member;
      if (at.port == 0) {
        text << " nowhere";
      } else {
        text << " at " << at << " is " << AddressOf(at) << " of " << MembersNear(member).size();
      }
    }
    return text.str();
  }

 private:
  State state_{};
};

}  // namespace neighbours

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("neighbours").AddRole<neighbours::Asker>("asker").AddRole<neighbours::Listener>("listener");
}
