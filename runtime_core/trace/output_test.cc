#include "runtime_core/trace/output.h"

#include <gtest/gtest.h>

#include <vector>

namespace manyways {
namespace {

using enum Output::Kind;
using namespace std::string_view_literals;

TEST(OutputTest, TheBytesAreThoseThatTheDocsGiveAndComeBack) {
  const std::vector<std::pair<Output, std::string_view>> cases = {
      {{.kind = kSend,
        .to = Address::Member(3),
        .reliable = true,
        .delivery = Delivery::kReply,
        .check = 0x0201,
        .type = 7,
        .size = 300,
        .count = 9},
       "\1\5\7\0\0\0\xac\2\3\x09\1\2"sv},
      {{.kind = kSetTimer, .type = 7, .slot = 2, .count = 9, .delay = 5ns, .period = 6ns}, "\5\7\0\0\0\6\5\x09\2"sv},
      {{.kind = kCancelTimer, .count = 9}, "\6\x09"},
      {{.kind = kWrite, .write = internal::DiskWrite::Kind::kReplace, .check = 0x0201, .size = 4, .file = "log"},
       "\7\1\4\1\2\3log"},
      {{.kind = kSync, .count = 9}, "\x08\x09"}};
  for (const auto& [output, bytes] : cases) {
    std::string encoded;
    AppendOutput(output, encoded);
    EXPECT_EQ(encoded, bytes);
    for (size_t size = 0; size <= bytes.size(); ++size) {
      std::string_view front = bytes.substr(0, size);
      Output decoded;
      EXPECT_EQ(TakeOutput(front, decoded) && decoded == output, size == bytes.size());
    }
  }
}

}  // namespace
}  // namespace manyways
