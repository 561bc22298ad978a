#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "api/manyways.h"
#include "examples/gossipsub/gossipsub.pb.h"

namespace gossipsub {

// The time from a block's publication until a node has validated it.
inline const manyways::Histogram<manyways::Duration> kDeliveryTime("delivery_seconds");

// Measures how far and how fast the blocks spread. A block is owed to the other nodes that were up when it was made.
class Scorekeeper : public manyways::Observer {
 public:
  using Facts = manyways::MessageList<Published, Delivered>;

  void OnStart(manyways::Address node) override { SetUp(node, true); }
  void OnCrash(manyways::Address node) override { SetUp(node, false); }

  void On(manyways::Address node, const Published& block) {
    Spread& spread = spreads_[block.id()] = {Now(), is_up_};
    spread.is_owed[node.member()] = false;
    for (const bool is_owed : spread.is_owed) owed_ += is_owed ? 1 : 0;
    ReportShare();
  }

  void On(manyways::Address node, const Delivered& block) {
    Spread& spread = spreads_[block.id()];
    if (node.member() >= spread.is_owed.size() || !spread.is_owed[node.member()]) return;
    spread.is_owed[node.member()] = false;
    ++delivered_;
    kDeliveryTime.Record(Now() - spread.began_at);
    ReportShare();
  }

 private:
  struct Spread {
    manyways::Time began_at;
    std::vector<bool> is_owed;  // By member.
  };

  void SetUp(manyways::Address node, bool is_up) { is_up_[node.member()] = is_up; }
  void ReportShare() const {
    if (owed_ > 0) Report("delivered_share", static_cast<double>(delivered_) / static_cast<double>(owed_));
  }

  std::vector<bool> is_up_ = std::vector<bool>(Members().size());
  std::map<uint32_t, Spread> spreads_;
  uint64_t owed_ = 0;
  uint64_t delivered_ = 0;
};

}  // namespace gossipsub
