#include "api/internal/struct_layout.h"

#include <gtest/gtest.h>

#include <string>

namespace manyways::internal {
namespace {

template <typename T>
std::string Outline() {
  constexpr std::array kKinds = {"bytes",   "unsigned", "signed", "bool", "float",
                                 "address", "duration", "struct", "array"};
  std::string text;
  for (const FieldSpec& field : LayoutOf<T>()) {
    text += std::string(field.depth, '>') + std::string(field.name) + ':' + kKinds[static_cast<size_t>(field.kind)] +
            '@' + std::to_string(field.offset) + '+' + std::to_string(field.size) + ' ';
  }
  return text;
}

enum class Colour : int16_t { kRed };

struct Inner {
  Address who;
};

struct Outer {
  Time when;
  std::array<Inner, 2> pair;
  float share;
  Colour colour = Colour::kRed;
  bool is_odd;
  std::array<char, 1> tag;
};

TEST(StructLayoutTest, FieldsHaveTheirNamesKindsAndPlaces) {
  EXPECT_EQ(Outline<Outer>(),
            ":struct@0+32 >when:duration@0+8 >pair:array@8+16 >>:struct@0+8 >>>who:address@0+8 >share:float@24+4 "
            ">colour:signed@28+2 >is_odd:bool@30+1 >tag:bytes@31+1 ");
}

struct Empty {};
struct WithBase : Inner {
  uint64_t more;
};
struct WithArray {
  uint32_t first;
  uint32_t rest[3];
};
struct OnlyAnArray {
  uint32_t only[1];
};
struct WithBits {
  uint32_t low : 8;
  uint32_t high : 24;
};
struct Wide {
  char a, b, c, d, e, f, g, h, i, j, k, l, m;
};

TEST(StructLayoutTest, WhatCannotBeTakenApartIsBytes) {
  EXPECT_EQ(Outline<Empty>(), "");
  EXPECT_EQ(Outline<WithBase>(), ":bytes@0+16 ");
  EXPECT_EQ(Outline<WithArray>(), ":bytes@0+16 ");
  EXPECT_EQ(Outline<OnlyAnArray>(), ":struct@0+4 >only:bytes@0+4 ");
#ifndef __clang__  // It takes no such struct for a message.
  EXPECT_EQ(Outline<WithBits>(), ":bytes@0+4 ");
#endif
  EXPECT_EQ(Outline<Wide>(), ":bytes@0+13 ");
}

}  // namespace
}  // namespace manyways::internal
