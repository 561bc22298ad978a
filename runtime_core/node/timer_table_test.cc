#include "runtime_core/node/timer_table.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "api/random.h"

namespace manyways {
namespace {

// The ids that traces rely on, said plainly.
class PlainIds {
 public:
  TimerId Add() {
    if (free_.empty()) {
      const uint32_t grown = slots_ < 16 ? slots_ + 1 : 2 * slots_;
      while (slots_ < grown) free_.push_back(slots_++);
    }
    const uint32_t slot = free_.front();
    free_.erase(free_.begin());
    return TimerId{++count_ << TimerTable::kSlotBits | slot};
  }
  void Remove(TimerId id) { free_.insert(free_.begin(), TimerTable::SlotOf(id)); }
  const std::vector<uint32_t>& free() const { return free_; }

 private:
  uint64_t count_ = 0;
  uint32_t slots_ = 0;
  std::vector<uint32_t> free_;
};

class TimerTableTest : public ::testing::Test {
 protected:
  ~TimerTableTest() override { table_.Clear(pool_); }

  Arena arena_;
  Pool pool_{arena_};
  TimerTable table_;
};

TEST_F(TimerTableTest, TrimmingAndRestoringChangeNoId) {
  for (uint64_t most_pending = 1; most_pending < 40; ++most_pending) {
    RandomStream random(most_pending);
    PlainIds plain;
    std::vector<TimerId> pending;
    table_.Clear(pool_);
    for (int step = 0; step < 1000; ++step) {
      const bool is_busy = step / 100 % 2 == 0;
      if (pending.empty() || (pending.size() < most_pending && random.Chance(is_busy ? 0.8 : 0.2))) {
        pending.push_back(table_.Add(pool_).id);
        ASSERT_EQ(pending.back(), plain.Add());
      } else {
        std::swap(pending[random.Below(pending.size())], pending.back());
        table_.Remove(*table_.Find(pending.back()));
        plain.Remove(pending.back());
        pending.pop_back();
      }
      if (random.Chance(0.3)) table_.Trim(pool_, Time());
      if (random.Chance(0.01)) {
        const uint64_t count = table_.count();
        table_.Clear(pool_);
        table_.Arrange(pool_, count, pending, plain.free());
      }
      ASSERT_EQ(table_.FreeSlots(), plain.free());
      ASSERT_TRUE(std::ranges::all_of(pending, [&](TimerId id) { return table_.Find(id) != nullptr; }));
    }
  }
}

TEST_F(TimerTableTest, TrimmingKeepsAlarmsAndSparesABusyTable) {
  std::vector<TimerId> ids(6);
  for (TimerId& id : ids) id = table_.Add(pool_).id;
  table_.Find(ids[0])->alarm = Time(10s);
  table_.Find(ids[3])->alarm = Time(20s);
  for (int i = 1; i < 6; ++i) table_.Remove(*table_.Find(ids[i]));
  table_.Trim(pool_, Time(11s));
  EXPECT_EQ(table_.slots().size(), 6);
  table_.Trim(pool_, Time(10s));
  ASSERT_EQ(table_.slots().size(), 4);
  table_.slots()[3].alarm = Time::max();
  table_.Trim(pool_, Time(10s));
  EXPECT_EQ(table_.slots().size(), 1);
}

}  // namespace
}  // namespace manyways
