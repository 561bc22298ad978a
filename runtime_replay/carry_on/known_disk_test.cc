#include "runtime_replay/carry_on/known_disk.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace manyways {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::Pair;
using Kind = BufferedDisk::Kind;

TEST(KnownDiskTest, AWriteIsDurableOnceASyncThatBeganAfterItIsDone) {
  KnownDisk disk;
  disk.Write({Kind::kAppend, "log", "a"});
  disk.BeginSync(1);
  disk.Write({Kind::kAppend, "log", "b"});
  disk.BeginSync(2);
  disk.Write({Kind::kRemove, "log"});
  disk.EndSync(1);
  EXPECT_THAT(disk.durable(), ElementsAre(Pair("log", "a")));
  EXPECT_EQ(disk.Pending().size(), 2);
  disk.EndSync(2);
  disk.Crash();
  EXPECT_THAT(disk.durable(), ElementsAre(Pair("log", "ab")));
  EXPECT_THAT(disk.Pending(), IsEmpty());
}

TEST(KnownDiskTest, ReadsShowWhatWasThereBeforeTheTraceAndWhatACrashKept) {
  KnownDisk disk;
  disk.NoteRead("log", 0, UINT64_MAX, "old");
  disk.Write({Kind::kAppend, "log", "new"});
  disk.NoteRead("log", 0, UINT64_MAX, "oldnew");
  EXPECT_THAT(disk.durable(), ElementsAre(Pair("log", "old")));
  disk.Crash();
  disk.NoteRead("log", 0, UINT64_MAX, "oldn");
  EXPECT_THAT(disk.durable(), ElementsAre(Pair("log", "oldn")));
  disk.NoteRead("log", 0, UINT64_MAX, std::nullopt);
  EXPECT_THAT(disk.durable(), IsEmpty());
}

TEST(KnownDiskTest, AFileIsDoubtfulUntilAllOfItHasBeenRead) {
  KnownDisk disk;
  disk.NoteList({{"front", 3}, {"holed", 4}, {"unread", 1}});
  disk.NoteRead("front", 0, 2, "ab");
  disk.NoteRead("holed", 2, 5, "cd");
  EXPECT_THAT(disk.doubtful(), ElementsAre("front", "holed", "unread"));
  disk.NoteRead("front", 2, 2, "c");
  EXPECT_THAT(disk.doubtful(), ElementsAre("holed", "unread"));
  EXPECT_EQ(disk.durable().at("front"), "abc");
  disk.NoteGap();
  EXPECT_EQ(disk.doubtful().size(), 3);
}

}  // namespace
}  // namespace manyways
