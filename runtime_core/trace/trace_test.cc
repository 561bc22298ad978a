#include <gtest/gtest.h>

#include "base/refusal.h"
#include "runtime_core/trace/folder_claim.h"
#include "runtime_core/trace/header.h"
#include "runtime_core/trace/trace_fixture.h"

namespace manyways {
namespace {

class TraceTest : public TraceFixture {
 protected:
  void Record(int records, const trace::Header& header = HeaderOf("a", 1)) {
    TraceWriter writer(folder_, header, {.patience = std::nullopt, .tail_bytes = 512, .segment_bytes = 200});
    RandomStream random(1);
    for (int i = 0; i < records; ++i) Write(writer, AnyRecord(random));
    Close(writer);
  }
};

TEST_F(TraceTest, RecordsComeBackWhateverTheSizesAndFlushes) {
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    Reset();
    RandomStream random(seed);
    const auto tail_bytes = static_cast<uint32_t>(64 << random.Below(12));
    TraceWriter writer(folder_, HeaderOf("a", 1),
                       {.patience = std::nullopt, .tail_bytes = tail_bytes, .segment_bytes = 500U << random.Below(10)});
    for (uint64_t left = random.Below(200); left > 0; --left) {
      Write(writer, AnyRecord(random, random.Below(10) == 0 ? std::min(3 * tail_bytes, 60'000U) : 20));
      if (random.Below(20) == 0) writer.Flush();
    }
    Close(writer);

    const Reading reading = Read();
    ASSERT_TRUE(reading.records == written_) << "seed " << seed;
    ASSERT_EQ(reading.problem, "") << "seed " << seed;
    ASSERT_EQ(writer.status().bytes, BytesOnDisk()) << "seed " << seed;
    ASSERT_FALSE(fs::exists(PathOf("a-000001.tail")));
  }
}

TEST_F(TraceTest, ACutAtAnyByteIsNoticed) {
  Record(20);
  ASSERT_GT(Files().size(), 2);
  for (const fs::path& path : Files()) {
    const std::string whole = ContentsOf(path);
    for (size_t size = 0; size < whole.size(); ++size) {
      Replace(path, whole.substr(0, size));
      ASSERT_TRUE(ReadsAsAPart()) << path << " cut to " << size;
    }
    Replace(path, whole);
  }
}

TEST_F(TraceTest, AChangeOfAnyByteIsNoticed) {
  Record(20);
  ASSERT_GT(Files().size(), 2);
  for (const fs::path& path : Files()) {
    const std::string whole = ContentsOf(path);
    for (size_t at = 0; at < whole.size(); ++at) {
      std::string changed = whole;
      changed[at] = static_cast<char>(changed[at] ^ 1 << at % 8);
      Replace(path, changed);
      ASSERT_TRUE(ReadsAsAPart()) << path << " changed at " << at;
    }
    Replace(path, whole);
  }
}

TEST_F(TraceTest, ReadingResumesAfterDamageToAnyByteOfABlockAndLosesLittle) {
  {
    TraceWriter writer(folder_, HeaderOf("a", 1), {.patience = std::nullopt, .tail_bytes = 1024});
    for (uint32_t member = 0; member < 100; ++member) {
      Write(writer, {.kind = TraceRecord::Kind::kCrash, .member = member, .now = Time(1ms * member)});
      Write(writer, {.kind = TraceRecord::Kind::kOutcome, .hash = member});
    }
    Close(writer);
  }
  const std::string path = PathOf("a-000001.trace");
  const std::string whole = ContentsOf(path);
  for (size_t at = whole.size() / 3; at < whole.size() * 2 / 3; ++at) {
    Replace(path, whole.substr(0, at) + static_cast<char>(~whole[at]) + whole.substr(at + 1));
    ASSERT_TRUE(ReadsAsAPart()) << at;
    ASSERT_GT(Read().records.size(), written_.size() - 45) << at;
    ASSERT_EQ(Read().records.back(), written_.back()) << at;
  }
}

TEST_F(TraceTest, AWriterThatIsNotClosedKeepsItsRecordsButIsNotWhole) {
  {
    TraceWriter writer(folder_, HeaderOf("a", 1), {.patience = std::nullopt});
    Write(writer, {.kind = TraceRecord::Kind::kCrash, .member = 1});
  }
  const std::string path = PathOf("a-000001.trace");
  EXPECT_EQ(Read().records, written_);
  EXPECT_EQ(Read().problem, fmt::format("{}: cut short at byte {}; if its process died, copy its .tail file too", path,
                                        fs::file_size(path)));
}

TEST_F(TraceTest, AMissingOrCopiedSegmentIsNamed) {
  Record(20);
  fs::copy(PathOf("a-000001.trace"), PathOf("b.trace"));
  EXPECT_EQ(Read().problem, PathOf("b.trace") + ": is a copy of " + PathOf("a-000001.trace"));

  fs::remove(PathOf("b.trace"));
  fs::remove(PathOf("a-000002.trace"));
  EXPECT_TRUE(Read().problem.starts_with("host a: segment 2 is missing; "));
  EXPECT_EQ(Read().records.back(), written_.back());
}

TEST_F(TraceTest, TwoSimulationsCannotShareAFolder) {
  EXPECT_EQ(RefusalOf([&] { RequireNoTraceIn(folder_); }), "accepted");
  Record(0);
  EXPECT_EQ(RefusalOf([&] { RequireNoTraceIn(folder_); }),
            "--record: " + folder_.string() + " already holds a trace; name another folder");
  Record(0, HeaderOf("a", 2));
  EXPECT_EQ(Read().problem, PathOf("a-000002.trace") + ": is from another run than " + PathOf("a-000001.trace"));
}

TEST(DifferenceOfRunsTest, AClusterMayChangeItsHostsAndGrowInItsLastRole) {
  const auto header_of = [](const char* host, uint32_t servers, uint32_t clients) {
    trace::Header header;
    header.set_runtime("net");
    header.add_hosts(host);
    header.mutable_scenario()->set_nodes(servers + clients);
    for (const uint32_t count : {servers, clients}) header.mutable_scenario()->add_roles()->set_count(count);
    return header;
  };
  EXPECT_EQ(DifferenceOfRuns(header_of("a", 3, 1), header_of("b", 3, 4)), "");
  EXPECT_EQ(DifferenceOfRuns(header_of("a", 3, 1), header_of("a", 4, 1)), "another scenario");
  EXPECT_EQ(DifferenceOfRuns(header_of("a", 3, 1), header_of("local", 3, 1)), "other hosts");
}

TEST_F(TraceTest, ARestartedHostIsAnotherProcessAndAnAbsentOneIsAGap) {
  for (const uint64_t process : {1, 2}) {
    trace::Header header = HeaderOf("a", process, "net");
    header.add_hosts("a");
    header.add_hosts("b");
    Record(0, header);
  }
  const TraceFolder trace = OpenTraceFolder(folder_);
  EXPECT_EQ(trace.hosts.at(0).processes.size(), 2);
  EXPECT_EQ(trace.gaps, std::vector<std::string>{"host b left no trace"});
}

TEST_F(TraceTest, WhatIsNoTraceIsRefused) {
  fs::create_directory(folder_);
  EXPECT_EQ(Read().problem, folder_.string() + ": no .trace file here; make one with --record");
  Replace(PathOf("x.trace"), "some other format");
  EXPECT_EQ(Read().problem, PathOf("x.trace") + ": not a Manyways trace");
  Replace(PathOf("x.trace"), "MANYWAYS\x02");
  EXPECT_EQ(Read().problem,
            PathOf("x.trace") + ": trace format 2 is unknown to this build, which reads format 1; use a newer release");
}

}  // namespace
}  // namespace manyways
