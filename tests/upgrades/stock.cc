// A protocol in two builds, for the tests of upgrades. Each depot takes deliveries, keeps its inventory on disk, and
// reports it to the others. With NEW_BUILD, it has another version of the same Protobuf types, and params.bug.

#include <csignal>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "api/manyways.h"

#ifdef NEW_BUILD
#include "tests/upgrades/new_stock.pb.h"
#else
#include "tests/upgrades/old_stock.pb.h"
#endif

namespace stock {
namespace {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::Disk;
using manyways::MessageList;

struct Delivery {};
struct Items {
  uint64_t items;
};
struct Crates {
  uint64_t crates;
};
// The facts.
struct Opened {
  uint64_t items;
};
struct Stored {
  uint64_t items;
};
struct Heard {
  Address from;
};

class Depot : public manyways::Node {
 public:
#ifdef NEW_BUILD
  using Messages = MessageList<Items, Crates>;
#else
  using Messages = MessageList<Items>;
#endif
  using Timers = MessageList<Delivery>;

  Depot() = default;
  explicit Depot(const Items& saved) : items_(saved.items) {}
  Items Save() const { return {items_}; }
  std::string DescribeState() const override { return std::to_string(items_) + " items, counted by the " + kBuild; }

  void OnStart() override {
    items_ = Load();
    Log() << "the " << kBuild << " opens with " << items_;
    Publish(Opened{items_});
    Every(50ms, Delivery{});
  }

  void On(const Delivery& /*delivery*/) {
    kDeliveries.Add();
    TakeDelivery();
    Disk::Sync([items = items_] { Publish(Stored{items}); });
    for (const Address depot : Members("depot")) Report(depot);
  }

  void On(Address from, const Items& /*report*/) { Publish(Heard{from}); }
  void On(Address from, const Crates& /*report*/) { Publish(Heard{from}); }

 private:
  static uint64_t Read(std::string_view file) { return Disk::Load<Inventory>(file).value_or(Inventory()).items(); }

#ifdef NEW_BUILD
  static constexpr const char* kBuild = "new build";
  static inline const manyways::Counter kDeliveries{"new_deliveries"};

  static bool Has(StockParams::Bug bug) { return Params<StockParams>().bug() == bug; }

  static uint64_t Load() {
    if (Has(StockParams::ONE_WAY_DISK) && Disk::Read("stock")) return Read("stock");
    if (!Has(StockParams::MISREAD_RECORD)) return Read("inventory");
    return Disk::Load<Inventory>("inventory").value_or(Inventory()).crates() * Params<StockParams>().crate_size();
  }

  void TakeDelivery() {
    items_ += Params<StockParams>().crate_size();
    Inventory inventory;
    inventory.set_items(items_);
    inventory.set_crates(items_ / Params<StockParams>().crate_size());
    Disk::Save(Has(StockParams::ONE_WAY_DISK) ? "stock" : "inventory", inventory);
    if (Has(StockParams::ONE_WAY_DISK)) Disk::Remove("inventory");
  }

  void Report(Address to) const {
    Has(StockParams::NEW_MESSAGE) ? Send(to, Crates{items_ / Params<StockParams>().crate_size()})
                                  : Send(to, Items{items_});
  }
#else
  static constexpr const char* kBuild = "old build";
  static inline const manyways::Counter kDeliveries{"old_deliveries"};

  static uint64_t Load() { return Read("inventory"); }

  void TakeDelivery() {
    items_ += Params<StockParams>().delivery_size();
    Inventory inventory;
    inventory.set_items(items_);
    Disk::Save("inventory", inventory);
  }

  void Report(Address to) const { Send(to, Items{items_}); }
#endif

  uint64_t items_ = 0;
};

// Its old build kills its process, or with an odd number never returns.
class Fragile : public manyways::Node {
 public:
  using Messages = MessageList<>;

#ifndef NEW_BUILD
  void OnStart() override {
    After(1s, [] {
      for (volatile bool spins = Members().size() % 2 == 1; spins;) {
      }
      std::raise(SIGSEGV);
    });
  }
#endif
};

class NothingIsLost : public manyways::Property {
 public:
  using Facts = MessageList<Opened, Stored>;

  void On(Address depot, const Stored& stored) { stored_[depot] = stored.items; }
  void On(Address depot, const Opened& opened) { has_lost_ = has_lost_ || opened.items < stored_[depot]; }
  bool Holds() const override { return !has_lost_; }
  std::string Explain() const override { return "a depot has lost items"; }

 private:
  std::map<Address, uint64_t> stored_;
  bool has_lost_ = false;
};

class AllHearAll : public manyways::Property {
 public:
  using Facts = MessageList<Heard>;

  void On(Address depot, const Heard& heard) {
    if (Now() >= HealedAt()) pairs_.emplace(depot, heard.from);
  }
  bool Holds() const override { return pairs_.size() == size_t{Members("depot").size()} * Members("depot").size(); }

 private:
  std::set<std::pair<Address, Address>> pairs_;
};

}  // namespace
}  // namespace stock

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("stock")
      .SetParams<stock::StockParams>()
      .AddRole<stock::Depot>("depot")
      .AddRole<stock::Fragile>("fragile")
      .Always<stock::NothingIsLost>("nothing_lost")
      .Eventually<stock::AllHearAll>("all_hear_all");
}
