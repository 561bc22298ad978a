#include "runtime_core/observing/course.h"

#include <google/protobuf/util/message_differencer.h>
#include <gtest/gtest.h>

#include <array>

#include "api/random.h"
#include "runtime_core/observing/course_keeper.h"

namespace manyways {
namespace {

TEST(CourseTest, StepsAreRoundAndReachTheEnd) {
  EXPECT_EQ(StepToReach(Time()), 1us);
  EXPECT_EQ(StepToReach(Time(30s)), 100ms);
  EXPECT_EQ(StepToReach(Time(30s + 1ns)), 500ms);
  EXPECT_EQ(StepToReach(Time::max()), 50'000'000s);
}

TEST(CourseTest, ItDoesNotDependOnWhoNotesWhatOrWhen) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    RandomStream random(seed);
    const Time end(random.Between(1ns, 1h));
    CourseKeeper whole(end);
    std::array<CourseKeeper, 2> parts = {CourseKeeper(Time::max()), CourseKeeper(Time())};
    for (uint32_t member = 0; member < 2000; ++member) {
      const Time time(random.Between(0ns, end.time_since_epoch() / (1 << random.Below(30))));
      // All share their low bits.
      const auto type = static_cast<uint32_t>(random.Below(3) << 16);
      tally::Spell spell;
      spell.set_begin(time.time_since_epoch().count() / 1000 * 1000);
      spell.set_victims(1);
      spell.add_first_victims(member);
      for (CourseKeeper* keeper : {&whole, &parts[random.Below(2)]}) {
        keeper->NoteMessage(time, type, 10);
        keeper->NoteSpell(spell);
      }
    }
    tally::Course expected = whole.Course();
    tally::Course joined = parts[1].Course();
    AddCourse(parts[0].Course(), joined);
    uint64_t bytes = 0;
    for (tally::Course* course : {&expected, &joined}) {
      EndCourseAt(end, *course);
      for (tally::Slice& slice : *course->mutable_slices()) slice.mutable_tally();
    }
    for (const tally::Slice& slice : joined.slices()) {
      for (const auto& [type, traffic] : slice.traffic()) bytes += traffic.bytes();
    }
    EXPECT_EQ(bytes, 20'000);
    EXPECT_LE(joined.spells_size(), kMostSpells);
    EXPECT_TRUE(google::protobuf::util::MessageDifferencer::Equals(joined, expected)) << seed;
  }
}

}  // namespace
}  // namespace manyways
