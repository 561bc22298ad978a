#include "formats/trace_files/tail.h"

#include <fmt/format.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstring>

#include "base/text/printable.h"
#include "formats/trace_files/file_range.h"

namespace manyways {
namespace {

// Btrfs needs new space whenever a page is rewritten, and a store to the mapping gets SIGBUS if the disk is full. This
// turns copy-on-write off, which works only on an empty file. Other file systems refuse or ignore the request.
void RewriteInPlace(int descriptor) {
  int flags = 0;
  if (ioctl(descriptor, FS_IOC_GETFLAGS, &flags) != 0) return;
  flags |= FS_NOCOW_FL;
  ioctl(descriptor, FS_IOC_SETFLAGS, &flags);
}

// A slot's checksum is a sum with one term per word, so a commit only has to add the terms of its new words. `index`
// counts from the start of the stream, so stale bytes from an earlier lap around the ring fail the check.
uint64_t Term(uint64_t index, uint64_t word) {
  const __uint128_t product = __uint128_t{word ^ (index + 1) * 0x9e3779b97f4a7c15} * 0xd1342543de82ef95;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// Adds the terms of the whole words between the slot's bytes `from` and `to` to `sum`, and returns the slot's entry for
// TailHeader::checks. `start` is the slot's position in the stream. This reads up to 7 bytes past `to`.
uint64_t Check(const char* slot, uint64_t start, uint64_t from, uint64_t to, uint64_t& sum) {
  const auto word = [slot](uint64_t index) {
    uint64_t value = 0;
    std::memcpy(&value, slot + 8 * index, sizeof value);
    return value;
  };
  uint64_t total = sum;
#pragma GCC unroll 4
  for (uint64_t index = from / 8; index < to / 8; ++index) total += Term(start / 8 + index, word(index));
  sum = total;
  if (to % 8 != 0) total += Term((start + to) / 8, word(to / 8) & ((uint64_t{1} << to % 8 * 8) - 1));
  return to << 32 | static_cast<uint32_t>(total ^ total >> 32);
}

}  // namespace

TailWriter::TailWriter(HostFiles& files, uint64_t process, uint32_t ring_bytes)
    : file_(files.TailPath(), files), ring_bytes_(ring_bytes) {
  RewriteInPlace(file_.descriptor());
  const TailHeader header{.ring_bytes = ring_bytes, .process = process};
  file_.Append({reinterpret_cast<const char*>(&header), sizeof header});
  file_.Reserve(ring_bytes);
  void* const mapping = mmap(nullptr, file_.size(), PROT_READ | PROT_WRITE, MAP_SHARED, file_.descriptor(), 0);
  if (mapping == MAP_FAILED) file_.Fail("map", errno);
  header_ = static_cast<TailHeader*>(mapping);
  // Takes the page faults in advance. Before Linux 5.14 this call fails, and they occur during the first lap instead.
  madvise(mapping, file_.size(), MADV_POPULATE_WRITE);
}

TailWriter::~TailWriter() { munmap(header_, file_.size()); }

void TailWriter::Commit(uint64_t position) {
  const uint32_t slot_bytes = ring_bytes_ / kRingSlots;
  while (summed_ < position) {
    const uint64_t from = summed_ & (slot_bytes - 1);
    const uint64_t to = std::min<uint64_t>(from + position - summed_, slot_bytes);
    if (from == 0) sum_ = 0;
    uint64_t& check = header_->checks[(summed_ >> std::countr_zero(slot_bytes)) % kRingSlots];
    std::atomic_ref(check).store(Check(At(summed_ - from), summed_ - from, from, to, sum_), std::memory_order_release);
    summed_ += to - from;
  }
  std::atomic_ref(header_->committed).store(position, std::memory_order_release);
}

void TailWriter::NoteStop(std::string_view why) { why.copy(header_->why_stopped.data(), header_->why_stopped.size()); }

TailReader::TailReader(std::filesystem::path path) : path_(std::move(path)), name_(Printable(path_.string())) {
  if (access(path_.c_str(), R_OK) != 0) {
    problem_ = fmt::format("{}: cannot open: {}", name_, std::strerror(errno));
  } else if (!ReadHeader(header_)) {
    problem_ = name_ + ": cut short";
  } else if (header_.magic != TailHeader().magic) {
    problem_ = name_ + ": not the tail of a Manyways trace";
  } else if (header_.version != kTraceVersion) {
    RefuseVersion(name_, header_.version);
  } else if (!std::has_single_bit(header_.ring_bytes) || header_.ring_bytes < kMinRing ||
             header_.ring_bytes > kLargestRing || header_.sealed > header_.committed || header_.committed > INT64_MAX ||
             header_.committed - header_.sealed > header_.ring_bytes) {
    problem_ = name_ + ": damaged header";
  } else {
    TakeUncommitted();
  }
}

// The writer stores a slot's check before it advances `committed`. A valid check therefore proves that the bytes are
// there, even if `committed` does not cover them.
void TailReader::TakeUncommitted() {
  for (std::string bytes; header_.committed - header_.sealed < header_.ring_bytes;) {
    const uint64_t before = header_.committed;
    const uint64_t checked = header_.checks[before / slot_bytes() % kRingSlots] >> 32;
    header_.committed = before - before % slot_bytes() + std::min<uint64_t>(checked, slot_bytes());
    if (header_.committed > before && Read(before, bytes).empty()) continue;
    header_.committed = before;
    return;
  }
}

std::string TailReader::Read(uint64_t position, std::string& bytes) const {
  const uint64_t start = position - position % slot_bytes();
  const uint64_t offset = sizeof header_ + start % header_.ring_bytes;
  const uint64_t wanted = std::min<uint64_t>(header_.committed - start, slot_bytes());
  const uint64_t check = header_.checks[start / slot_bytes() % kRingSlots];
  const uint64_t checked = std::clamp<uint64_t>(check >> 32, wanted, slot_bytes());
  bytes = ReadRange(path_, offset, checked);
  TailHeader now;
  if (bytes.size() < checked || !ReadHeader(now)) return name_ + ": cut short";
  if (now.sealed > position) return name_ + ": its process is still recording";
  bytes.resize(checked + 7);
  if (uint64_t sum = 0; Check(bytes.data(), start, 0, checked, sum) != check) {
    return fmt::format("{}: damaged slot at byte {}", name_, offset);
  }
  bytes = bytes.substr(position - start, wanted - (position - start));
  return {};
}

std::string TailReader::Ending() const {
  if (!has_stopped()) return name_ + ": its process died here, or is still recording";
  const std::string_view why(header_.why_stopped.begin(), std::ranges::find(header_.why_stopped, '\0'));
  return fmt::format("{}: the recording stopped here: {}", name_, Printable(why));
}

bool TailReader::ReadHeader(TailHeader& header) const {
  return ReadRange(path_, 0, sizeof header).copy(reinterpret_cast<char*>(&header), sizeof header) == sizeof header;
}

}  // namespace manyways
