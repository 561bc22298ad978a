#include "api/internal/stored_records.h"

// Records are short, so a call into the shared library would cost more than the hash.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstddef>
#include <optional>

#include "api/internal/context.h"

namespace manyways::internal {
namespace {

struct RecordHeader {
  uint32_t OwnChecksum() const { return XXH32(this, offsetof(RecordHeader, own_checksum), 0); }

  uint32_t size;
  uint32_t type;
  uint32_t message_checksum;
  // Covers the fields above. Without it, a record with a damaged size would look as if a crash had cut it short, and
  // all later records would be dropped.
  uint32_t own_checksum;
};

uint32_t Checksum(std::string_view bytes) { return XXH32(bytes.data(), bytes.size(), 0); }

std::optional<RecordHeader> HeaderAt(std::string_view bytes, size_t offset) {
  RecordHeader header{};
  if (bytes.copy(reinterpret_cast<char*>(&header), sizeof header, offset) < sizeof header) return std::nullopt;
  return header.own_checksum == header.OwnChecksum() ? std::optional(header) : std::nullopt;
}

bool HasHeaderFrom(std::string_view bytes, size_t offset) {
  for (; offset < bytes.size(); ++offset) {
    if (HeaderAt(bytes, offset)) return true;
  }
  return false;
}

[[noreturn]] void Refuse(std::string_view file, size_t offset, const std::string& cause) {
  throw DamagedFile("file \"" + std::string(file) + "\": the record at byte " + std::to_string(offset) + " " + cause);
}

}  // namespace

std::string AsRecord(Payload message) {
  RecordHeader header{message.size, message.type, Checksum(message.view()), 0};
  header.own_checksum = header.OwnChecksum();
  std::string record;
  record.reserve(sizeof header + message.size);
  record.append(reinterpret_cast<const char*>(&header), sizeof header).append(message.view());
  return record;
}

size_t ParseRecords(std::string_view bytes, std::string_view file, std::string_view type,
                    const std::function<bool(Payload)>& take) {
  const uint32_t number = NumberOfName(type);
  PayloadCopy record;
  size_t offset = 0;
  while (offset < bytes.size()) {
    const std::optional<RecordHeader> header = HeaderAt(bytes, offset);
    const size_t next = offset + (header ? sizeof *header + header->size : 1);
    const std::string_view message = header ? bytes.substr(offset + sizeof *header, header->size) : "";
    if (!header || next > bytes.size() || header->message_checksum != Checksum(message)) {
      if (HasHeaderFrom(bytes, next)) Refuse(file, offset, "is damaged, and is not the last");
      break;
    }
    record.Assign(header->type, message);
    if (header->type != number || !take(record.payload())) Refuse(file, offset, "is not a " + std::string(type));
    offset = next;
  }
  return offset;
}

void ReadRecords(std::string_view file, std::string_view type, TornTail torn_tail,
                 const std::function<bool(Payload)>& take) {
  constexpr size_t kRange = 64 << 20;
  std::string bytes;
  for (size_t offset = 0; offset == bytes.size(); offset += kRange)
    bytes += CurrentNode().disk->Read(file, offset, kRange).value_or("");
  const size_t sound = ParseRecords(bytes, file, type, take);
  if (sound == bytes.size()) return;
  if (torn_tail == TornTail::kIsDamage) Refuse(file, sound, "is damaged");
  CurrentNode().disk->Write({DiskWrite::Kind::kTruncate, file, {}, sound}, false);
}

}  // namespace manyways::internal
