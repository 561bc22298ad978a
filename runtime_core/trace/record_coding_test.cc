#include "runtime_core/trace/record_coding.h"

#include <gtest/gtest.h>

#include <limits>

#include "runtime_core/trace/trace_fixture.h"

namespace manyways {
namespace {

using enum TraceRecord::Kind;
using enum RecordCoder::Found;
using namespace std::string_view_literals;

std::string Encoded(const TraceRecord& record) {
  std::string bytes;
  RecordCoder().Append(record, bytes);
  return bytes;
}

RecordCoder::Found FoundIn(std::string_view bytes) {
  TraceRecord record;
  return RecordCoder().Take(bytes, record);
}

TEST(RecordCoderTest, APartOfARecordIsLeftUntilTheRestHasCome) {
  RandomStream random(1);
  RecordCoder encoder;
  RecordCoder decoder;
  for (int i = 0; i < 500; ++i) {
    const TraceRecord original = AnyRecord(random);
    std::string bytes;
    encoder.Append(original, bytes);
    TraceRecord record;
    for (size_t size = 0; size <= bytes.size(); ++size) {
      std::string_view front(bytes.data(), size);
      ASSERT_EQ(decoder.Take(front, record), size == bytes.size() ? kRecord : kPartOfOne);
      ASSERT_EQ(front.size(), size == bytes.size() ? 0 : size);
    }
    ASSERT_EQ(Describe(record), Describe(original));
  }
}

TEST(RecordCoderTest, TheBytesAreThoseThatTheDocsGive) {
  const auto stamped = [](TraceRecord record) {
    record.clock = Time(300ns);
    record.now = Time(301ns);
    record.member = 2;
    return Encoded(record);
  };
  const Address peer = Address::FromBits(0x0807060504030201);
  EXPECT_EQ(stamped({.kind = kStart, .incarnation = 7, .count = 9}), "\x01\xac\x02\x01\x02\x07\x09");
  EXPECT_EQ(stamped({.kind = kTimer, .count = 9, .slot = 3, .type = 5}), "\x04\xac\x02\x01\x02\x09\x03\5\0\0\0"sv);
  EXPECT_EQ(stamped({.kind = kLandmark, .count = 9, .hash = peer.bits()}), "\6\1\2\3\4\5\6\7\x08\xac\x02\x01\x02\x09");
  EXPECT_EQ(stamped({.kind = kCheckpoint, .bytes = "hi"}), "\x0d\xac\x02\x01\x02\2hi");
  EXPECT_EQ(Encoded({.kind = kOutcome, .hash = peer.bits(), .bytes = "hi"}), "\5\1\2\3\4\5\6\7\x08\2hi");
  EXPECT_EQ(stamped({.kind = kReliable, .from = peer, .incarnation = 7, .count = 9, .type = 5, .bytes = "hi"}),
            "\x08\xac\x02\x01\x02\1\2\3\4\5\6\7\x08\x07\x09\0\5\0\0\0\2hi"sv);
  EXPECT_EQ(stamped({.kind = kBroken, .from = peer}), "\x09\xac\x02\x01\x02\1\2\3\4\5\6\7\x08");
  EXPECT_EQ(stamped({.kind = kRoom, .from = peer}), "\x0a\xac\x02\x01\x02\1\2\3\4\5\6\7\x08");
  EXPECT_EQ(stamped({.kind = kSynced, .count = 9}), "\x0b\xac\x02\x01\x02\x09");
  EXPECT_EQ(Encoded({.kind = kFact, .type = 0x04030201, .bytes = "hi"}), "\x0e\1\2\3\4\2hi");
  EXPECT_EQ(Encoded({.kind = kLog, .type = 0x04030201, .bytes = "hi"}), "\x0f\1\2\3\4\2hi");
  EXPECT_EQ(stamped({.kind = kFault, .count = 6, .slot = 5, .type = 0x04030201, .bytes = "hi"}),
            "\x10\xac\x02\x01\x02\5\6\1\2\3\4\2hi");
  EXPECT_EQ(Encoded({.kind = kValue, .count = 1, .type = 2, .bytes = "hi"}), "\x0c\2\1\2hi");
}

TEST(RecordCoderTest, TheWidestHeadFits) {
  constexpr uint64_t kWidest = std::numeric_limits<uint64_t>::max();
  const TraceRecord record{.kind = kMessage,
                           .member = static_cast<uint32_t>(kWidest),
                           .now = Time(-2ns),
                           .clock = Time(-1ns),
                           .delivery = Delivery::kReply,
                           .incarnation = kWidest,
                           .count = kWidest};
  constexpr size_t kWidestSize = 10;
  EXPECT_LE(Encoded(record).size() + kWidestSize, RecordCoder::kLargestHead);
}

TEST(RecordCoderTest, WhatCanBecomeNoRecordIsNonsense) {
  EXPECT_EQ(FoundIn("\x80\0\0\0"sv), kNonsense);
  EXPECT_EQ(FoundIn("\x0c\2\1\x80\x80\x80\x80\x04"), kPartOfOne) << "1 GiB";
  EXPECT_EQ(FoundIn("\x0c\2\1\x81\x80\x80\x80\x04"), kNonsense) << "a byte more";
}

}  // namespace
}  // namespace manyways
