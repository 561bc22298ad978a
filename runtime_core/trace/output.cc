#include "runtime_core/trace/output.h"

#include <array>
#include <type_traits>

#include "base/byte_hash.h"
#include "runtime_core/trace/field_coding.h"

namespace manyways {
namespace {

// An output's fields, as the numbers that are stored.
struct Stored {
  uint8_t manner;  // A message's delivery times two, plus one if it is reliable; or the kind of a write.
  uint64_t to;     // For a member, this is just the member's number.
  uint64_t delay;
  uint64_t period;
};

constexpr uint64_t kMemberBits = Address::Member(0).bits();

template <typename O, typename Fields>
[[gnu::always_inline]] inline bool Visit(O& output, Stored& stored, Fields& fields) {
  using enum Output::Kind;
  fields.Fixed(output.kind);
  switch (output.kind) {
    case kSend:
    case kHold:
    case kRelease:
    case kEncoded:
      fields.Fixed(stored.manner);
      fields.Fixed(output.type);
      fields.Varint(output.size);
      fields.Varint(stored.to);
      fields.Varint(output.count);
      fields.Fixed(output.check);
      return stored.manner / 2 <= static_cast<int>(Delivery::kReply);
    case kSetTimer:
      fields.Fixed(output.type);
      fields.Varint(stored.period);
      fields.Varint(stored.delay);
      fields.Varint(output.count);
      fields.Varint(output.slot);
      return stored.delay <= INT64_MAX && stored.period <= INT64_MAX;
    case kCancelTimer:
    case kSync:
      fields.Varint(output.count);
      return true;
    case kWrite:
      fields.Fixed(stored.manner);
      fields.Varint(output.size);
      fields.Fixed(output.check);
      fields.Bytes(output.file);
      return stored.manner <= static_cast<int>(internal::DiskWrite::Kind::kTruncate);
  }
  return false;
}

}  // namespace

uint32_t TagOf(std::string_view bytes) { return static_cast<uint32_t>(HashBytes(bytes)); }

void AppendOutput(const Output& output, std::string& outputs) {
  const int manner = output.is_message() ? static_cast<int>(output.delivery) * 2 + (output.reliable ? 1 : 0)
                                         : static_cast<int>(output.write);
  Stored stored{static_cast<uint8_t>(manner), output.to.bits() ^ kMemberBits,
                static_cast<uint64_t>(output.delay.count()), static_cast<uint64_t>(output.period.count())};
  std::array<char, RecordCoder::kLargestHead> head;
  FieldWriter writer(head.data());
  Visit(output, stored, writer);
  outputs.append(head.data(), writer.encoding().head_size);
  if (output.kind == Output::Kind::kWrite) outputs += writer.encoding().body;
}

bool TakeOutput(std::string_view& outputs, Output& output) {
  if (outputs.empty()) return false;
  output = {};
  Stored stored{0, kMemberBits, 0, 0};
  FieldReader reader(outputs);
  reader.Require(Visit(output, stored, reader));
  if (reader.found() != RecordCoder::Found::kRecord) return false;
  outputs = reader.rest();
  output.to = output.is_message() ? Address::FromBits(stored.to ^ kMemberBits) : Address();
  output.delay = Duration(stored.delay);
  output.period = Duration(stored.period);
  if (output.is_message()) {
    output.reliable = stored.manner % 2 != 0;
    output.delivery = static_cast<Delivery>(stored.manner / 2);
  } else {
    output.write = static_cast<internal::DiskWrite::Kind>(stored.manner);
  }
  return true;
}

}  // namespace manyways
