// Disks that are wiped, are damaged or fail.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>

#include "base/errors.h"
#include "runtime_sim/simulation.h"

namespace manyways::disk_faults {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr Address kFirst = Address::Member(0);
constexpr size_t kFileBytes = 2048;

struct Greeting {};

// Writes a file when it finds none.
class Keeper : public Node {
 public:
  using Messages = MessageList<Greeting>;

  void OnStart() override {
    was_empty = Disk::List().empty();
    if (was_empty) Disk::Replace("data", std::string(kFileBytes, 'x'));
  }
  void On(Address /*from*/, const Greeting& /*greeting*/) { ++greetings; }

  bool was_empty = false;
  int greetings = 0;
};

class Keepers : public Simulation {
 public:
  explicit Keepers(const std::string& scenario = "", int seed = 1)
      : Simulation(Protocol("keepers").AddRole<Keeper>("keeper"), scenario, "nodes=5,seed=" + std::to_string(seed)) {
    RunFor(1s);
  }

  void Strike(const std::string& fault) {
    Inject("nodes: 0 " + fault);
    RunFor(100ms);
  }
  template <typename Action>
  void Do(Action action) {
    Act<Keeper>(kFirst, [&](Keeper& /*keeper*/) { action(); });
    RunFor(100ms);
  }
  std::string Data(Address node = kFirst) {
    std::string data;
    Act<Keeper>(node, [&](Keeper& /*keeper*/) { data = Disk::Read("data").value_or(""); });
    return data;
  }
};

TEST(DiskFaultsTest, AWipedNodeRestartsWithoutFiles) {
  Keepers sim;
  sim.Strike("crash {} lasts: 1ms");
  EXPECT_FALSE(sim.Get<Keeper>(kFirst).was_empty);
  sim.Strike("wipe_disk {} lasts: 1s");
  EXPECT_FALSE(sim.IsUp(kFirst));
  sim.RunFor(1s);
  EXPECT_TRUE(sim.Get<Keeper>(kFirst).was_empty);
}

TEST(DiskFaultsTest, ARunningNodeReadsTheDamage) {
  Keepers flipped;
  flipped.Strike("damage_disk {}");
  EXPECT_EQ(std::ranges::count(flipped.Data(), 'x'), kFileBytes - 1);

  Keepers lost;
  lost.Strike("damage_disk { how: LOST }");
  EXPECT_EQ(std::ranges::count(lost.Data(), '\0'), 512);
  EXPECT_EQ(lost.Data().find('\0') % 512, 0);
}

TEST(DiskFaultsTest, ADamagedDiskKeepsItsNodeDownUntilItIsWiped) {
  Keepers sim;
  sim.Strike("damage_disk {}");
  sim.Strike("crash {} lasts: 1ms");
  sim.Heal();
  sim.RunFor(1s);
  EXPECT_FALSE(sim.IsUp(kFirst));
  EXPECT_THAT(sim.LogLines(), Contains(HasSubstr("#0: cannot start: its file \"data\" is damaged")));
  EXPECT_EQ(sim.Snapshot().faults.at("refused_start"), 1);
  sim.Strike("wipe_disk {} lasts: 1ms");
  EXPECT_TRUE(sim.IsUp(kFirst));
}

TEST(DiskFaultsTest, ANodeStartsIfTheDamageIsOverwrittenOrUndetected) {
  Keepers sim;
  sim.Strike("damage_disk {}");
  sim.Do([] { Disk::Replace("data", "new"); });
  sim.Strike("damage_disk { file: 'absent' }");
  sim.Strike("crash {} lasts: 1ms");
  EXPECT_EQ(sim.Data(), "new");
  sim.Strike("damage_disk { how: LOST undetected: true }");
  sim.Strike("crash {} lasts: 1ms");
  EXPECT_EQ(sim.Data(), std::string(3, '\0'));
}

TEST(DiskFaultsTest, AFailedSyncEndsTheNodeAndWhatWaitedIsNeverSent) {
  for (const std::string unsynced : {"LOST", "KEPT"}) {
    Keepers sim;
    sim.Strike("failing_disk { unsynced: " + unsynced + " } lasts: 1s");
    EXPECT_TRUE(sim.IsUp(kFirst));
    sim.Do([] {
      Disk::Truncate("data", 1);
      Node::Send(Address::Member(1), Greeting{});
    });
    EXPECT_FALSE(sim.IsUp(kFirst));
    sim.RunFor(1s);
    EXPECT_EQ(sim.Data().size(), unsynced == "KEPT" ? 1 : kFileBytes);
    EXPECT_EQ(sim.Get<Keeper>(Address::Member(1)).greetings, 0);
  }
}

TEST(DiskFaultsTest, DrawnFaultsDestroyTheDataOfAMinorityOnly) {
  std::set<int> counts;
  for (int seed = 1; seed <= 20; ++seed) {
    Keepers sim("duration: 10s random_faults { kinds: [WIPE_DISK, DAMAGE_DISK] }", seed);
    std::set<Address> victims;
    for (bool has_stepped = true; has_stepped && sim.Now() < Time(9s); has_stepped = sim.Step()) {
      for (const Address node : sim.Members()) {
        if (!sim.IsUp(node)) victims.insert(node);
      }
    }
    for (const Address node : sim.Members()) {
      if (sim.IsUp(node) && sim.Data(node) != std::string(kFileBytes, 'x')) victims.insert(node);
    }
    counts.insert(static_cast<int>(victims.size()));
  }
  EXPECT_EQ(*counts.rbegin(), 2);
}

TEST(DiskFaultsTest, MistakesAreNamed) {
  EXPECT_THAT([] { Keepers{"faults { damage_disk { file: 'a/b' } }"}; },
              ThrowsMessage<InputError>(HasSubstr("faults[0].damage_disk.file")));
  EXPECT_THAT([] { Keepers{"faults { damage_disk {} ends_when { restarts {} } }"}; },
              ThrowsMessage<InputError>(HasSubstr("does not last")));
}

}  // namespace
}  // namespace manyways::disk_faults
