// Member 0 starts a rumour, and whoever has heard it passes it on.

#include <set>
#include <string>

#include "api/manyways.h"
#include "tools/command/new/template/starter.pb.h"

namespace starter {

using manyways::Address;

const manyways::Histogram<> kHops("hops");

class Peer : public manyways::Node {
 public:
  using Messages = manyways::MessageList<Rumour>;

  void OnStart() override {
    if (Self() == Members()[0]) Learn("hello", 0);
  }

  void On(Address from, const Rumour& rumour) {
    if (knows_) return;
    Log(manyways::Severity::kDebug) << "hears it from " << from;
    kHops.Record(rumour.hops());
    Learn(rumour.text(), rumour.hops());
  }

  // For the debugger.
  std::string DescribeState() const override { return knows_ ? "knows " + rumour_.text() : "knows nothing"; }

 private:
  void Learn(const std::string& text, uint32_t hops) {
    knows_ = true;
    rumour_.set_text(text);
    rumour_.set_hops(hops + 1);
    Publish(Knows());
    const manyways::Duration period = manyways::ToDuration(Params<Settings>().tell_every());
    Every(period, [this] { Tell(); });
  }

  void Tell() {
    for (uint32_t i = 0; i < Params<Settings>().fanout(); ++i) Send(RandomMember(), rumour_);
  }

  bool knows_ = false;
  Rumour rumour_;
};

// A property sees the facts of all nodes, as no node can.
class AllKnow : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Knows>;

  void OnStart(Address node) override { ignorant_.insert(node); }
  void OnCrash(Address node) override { ignorant_.erase(node); }
  void On(Address node, const Knows& /*fact*/) { ignorant_.erase(node); }

  bool Holds() const override { return ignorant_.empty(); }
  std::string Explain() const override { return ToString(*ignorant_.begin()) + " never heard it"; }

 private:
  std::set<Address> ignorant_;
};

}  // namespace starter

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("starter").SetParams<starter::Settings>().AddRole<starter::Peer>("peer").Eventually<starter::AllKnow>(
      "all_know");
}
