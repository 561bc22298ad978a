// Compares the generated codecs with Protobuf itself.

#include "api/internal/generated_codec.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "api/internal/payload.h"
#include "api/random.h"
#include "tests/generated_codec/samples.pb.h"

namespace manyways::internal {
namespace {

namespace protobuf = google::protobuf;
using Field = protobuf::FieldDescriptor;
using samples::v3::Nested;
using samples::v3::Scalars;

static_assert(!HasGeneratedCodec<samples::v3::WithMap> && !HasGeneratedCodec<samples::v3::Recursive> &&
              !HasGeneratedCodec<samples::v3::WithDuration> && !HasGeneratedCodec<samples::v3::WithRequired>);

// Every width is as likely as any other, and so is either sign.
uint64_t DrawBits(RandomStream& random) {
  const uint64_t bits = random.Chance(0.1) ? 0 : random.Bits() >> random.Below(64);
  return random.Chance(0.3) ? ~bits : bits;
}

void Fill(protobuf::Message& message, RandomStream& random);

void AddValue(protobuf::Message& message, const Field& field, RandomStream& random) {
  using Reflection = protobuf::Reflection;
  const Reflection& reflection = *message.GetReflection();
  const auto put = [&]<typename T>(void (Reflection::*set)(protobuf::Message*, const Field*, T) const,
                                   void (Reflection::*add)(protobuf::Message*, const Field*, T) const, T value) {
    (reflection.*(field.is_repeated() ? add : set))(&message, &field, value);
  };
  const uint64_t bits = DrawBits(random);
  switch (field.cpp_type()) {
    case Field::CPPTYPE_INT32:
      return put(&Reflection::SetInt32, &Reflection::AddInt32, static_cast<int32_t>(bits));
    case Field::CPPTYPE_INT64:
      return put(&Reflection::SetInt64, &Reflection::AddInt64, static_cast<int64_t>(bits));
    case Field::CPPTYPE_UINT32:
      return put(&Reflection::SetUInt32, &Reflection::AddUInt32, static_cast<uint32_t>(bits));
    case Field::CPPTYPE_UINT64:
      return put(&Reflection::SetUInt64, &Reflection::AddUInt64, bits);
    case Field::CPPTYPE_FLOAT:
      return put(&Reflection::SetFloat, &Reflection::AddFloat, random.Pick(std::array{0.0F, -0.0F, 1.5F}));
    case Field::CPPTYPE_DOUBLE:
      return put(&Reflection::SetDouble, &Reflection::AddDouble, bits % 8 == 1 ? -0.0 : std::bit_cast<double>(bits));
    case Field::CPPTYPE_BOOL:
      return put(&Reflection::SetBool, &Reflection::AddBool, bits % 2 == 1);
    case Field::CPPTYPE_ENUM:
      return put(&Reflection::SetEnum, &Reflection::AddEnum,
                 field.enum_type()->value(static_cast<int>(random.Below(field.enum_type()->value_count()))));
    case Field::CPPTYPE_STRING: {
      std::string text(random.Below(random.Chance(0.1) ? 200 : 4), '\0');
      for (char& c : text) c = static_cast<char>(random.Below(field.type() == Field::TYPE_BYTES ? 256 : 128));
      return field.is_repeated() ? reflection.AddString(&message, &field, text)
                                 : reflection.SetString(&message, &field, text);
    }
    case Field::CPPTYPE_MESSAGE:
      return Fill(*(field.is_repeated() ? reflection.AddMessage(&message, &field)
                                        : reflection.MutableMessage(&message, &field)),
                  random);
  }
}

void Fill(protobuf::Message& message, RandomStream& random) {
  const double share = random.Fraction();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const Field& field = *message.GetDescriptor()->field(i);
    if (!random.Chance(share)) continue;
    for (uint64_t left = field.is_repeated() ? 1 + random.Below(3) : 1; left > 0; --left) {
      AddValue(message, field, random);
    }
  }
}

template <typename M>
bool ReadByCodec(const std::string& bytes, M& message) {
  const PayloadCopy copy(0, bytes);
  return GeneratedCodec<M>::Read(copy.payload().view(), copy.payload().bytes + PaddedSize(bytes.size()), message);
}

template <typename M>
class GeneratedCodecTest : public testing::Test {
 protected:
  M Draw() {
    M message;
    Fill(message, random_);
    return message;
  }

  RandomStream random_{1};
};

using Samples = testing::Types<Scalars, samples::v3::Lists, Nested, samples::v2::Older>;
TYPED_TEST_SUITE(GeneratedCodecTest, Samples);

TYPED_TEST(GeneratedCodecTest, WritesWhatProtobufWritesIfThatFits) {
  constexpr size_t kRoom = 300;
  for (int i = 0; i < 3000; ++i) {
    const TypeParam message = this->Draw();
    const std::string expected = message.SerializeAsString();
    std::string buffer(kRoom + WireWriter::kSlack + 1, '?');
    const WireWriter out = GeneratedCodec<TypeParam>::Write(message, WireWriter(buffer.data(), kRoom));
    ASSERT_EQ(buffer.back(), '?');
    ASSERT_EQ(out.has_given_up(), expected.size() > kRoom);
    if (out.has_given_up()) continue;
    ASSERT_EQ(std::string(buffer.data(), out.next()), expected) << message.DebugString();
  }
}

TYPED_TEST(GeneratedCodecTest, EncodesMessagesOfAnySizeWithZerosBehindThem) {
  for (int i = 0; i < 1000; ++i) {
    const TypeParam message = this->Draw();
    std::string expected = message.SerializeAsString();
    const auto encoded = Encode(message);
    ASSERT_EQ(encoded.payload().size, expected.size());
    expected.resize(PaddedSize(expected.size()));
    ASSERT_EQ(std::string(encoded.payload().bytes, expected.size()), expected);
  }
}

TYPED_TEST(GeneratedCodecTest, ReadsWhatProtobufWritesOverAnEarlierMessage) {
  TypeParam reused;
  for (int i = 0; i < 3000; ++i) {
    const std::string bytes = this->Draw().SerializeAsString();
    ASSERT_TRUE(ReadByCodec(bytes, reused));
    ASSERT_EQ(reused.SerializeAsString(), bytes);
  }
}

TYPED_TEST(GeneratedCodecTest, AgreesWithProtobufOnDamagedBytes) {
  RandomStream& random = this->random_;
  TypeParam reused;
  int read_by_codec = 0;
  int refused = 0;
  for (int i = 0; i < 10'000; ++i) {
    std::string bytes = this->Draw().SerializeAsString();
    const size_t place = random.Below(bytes.size() + 1);
    const std::string insertion(random.Below(random.Chance(0.2) ? 11 : 2), static_cast<char>(DrawBits(random)));
    bytes.replace(place, random.Chance(0.1) ? bytes.size() : random.Below(3), insertion);
    TypeParam expected;
    const bool is_valid = expected.ParseFromString(bytes);
    read_by_codec += ReadByCodec(bytes, reused) ? 1 : 0;
    refused += is_valid ? 0 : 1;
    ASSERT_EQ(Decode(PayloadCopy(0, bytes).payload(), reused), is_valid) << testing::PrintToString(bytes);
    if (!is_valid) continue;
    ASSERT_EQ(reused.SerializeAsString(), expected.SerializeAsString()) << testing::PrintToString(bytes);
  }
  EXPECT_GT(read_by_codec, 1000);
  EXPECT_GT(refused, 1000);
}

TEST(GeneratedCodecFallbackTest, KeepsAFieldThatOnlyALaterVersionKnows) {
  const std::string bytes = "\x12\x05\x08\x01\xf8\x07\x05";  // `one` has a field 127.
  Nested message;
  ASSERT_TRUE(Decode(PayloadCopy(0, bytes).payload(), message));
  EXPECT_EQ(Encode(message).payload().view(), bytes);

  ASSERT_TRUE(ReadByCodec("\x12\x02\x08\x01", message));
  EXPECT_EQ(Encode(message).payload().view(), "\x12\x02\x08\x01");
}

TEST(GeneratedCodecFallbackTest, TakesUtf8AndRefusesOtherText) {
  Nested message;
  message.set_title("Jünemann");
  Nested copy;
  ASSERT_TRUE(Decode(Encode(message).payload(), copy));
  EXPECT_EQ(copy.title(), "Jünemann");

  message.mutable_one()->set_plain_string("J\xfcnemann");
  EXPECT_THROW(Encode(message), std::invalid_argument);
}

TEST(GeneratedCodecFallbackTest, RefusesALengthThatIsPaddedBeyondFiveBytes) {
  Scalars message;
  EXPECT_FALSE(Decode(PayloadCopy(0, std::string("\x7a\x81\x80\x80\x80\x80\x00x", 8)).payload(), message));
}

}  // namespace
}  // namespace manyways::internal
