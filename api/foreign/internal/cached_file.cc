#include "api/foreign/internal/cached_file.h"

#include <utility>

#include "api/disk.h"
#include "api/fault_point.h"

namespace manyways::internal::foreign {
namespace {

const FaultPoint kTornOverwrite("foreign_torn_overwrite");

constexpr Duration kWriteBackAfter = 5s;
constexpr size_t kSectorBytes = 512;

}  // namespace

void Syncs::Begin(const std::string& file) {
  // Only a write holds messages back, so this makes one that changes nothing. No path has the disk name "--".
  file.empty() ? Disk::Truncate("--", 0) : Disk::Append(file, "");
  Disk::Sync([this, number = ++begun_] { completed_ = number; });
}

CachedFile::CachedFile(Syncs& syncs, std::string name, std::string bytes)
    : syncs_(syncs), name_(std::move(name)), bytes_(std::move(bytes)) {}

void CachedFile::Write(uint64_t offset, std::string_view bytes) {
  const size_t former_size = bytes_.size();
  if (offset > former_size) bytes_.resize(offset);
  bytes_.replace(offset, bytes.size(), bytes);
  if (name_.empty() || is_dirty()) return;
  if (offset < former_size) {
    write_back_ = Node::After(kWriteBackAfter, [file = shared_from_this()] { file->WriteBack(); });
    return;
  }
  // An append could overtake the writes to other files that a sync is still waiting for. A truncation cannot.
  if (syncs_.pending() > ordered_after_) {
    ordered_after_ = syncs_.pending();
    Disk::Truncate(name_, former_size, Disk::kAtNextSync);
  }
  Disk::Append(name_, std::string_view(bytes_).substr(former_size), Disk::kAtNextSync);
}

void CachedFile::Resize(uint64_t size) {
  if (size > bytes_.size()) return Write(size, "");
  if (size < bytes_.size() && !name_.empty()) Disk::Truncate(name_, size, Disk::kAtNextSync);
  bytes_.resize(size);
}

void CachedFile::WriteBack() {
  if (!is_dirty()) return;
  Node::Cancel(std::exchange(write_back_, {}));
  if (name_.empty()) return;
  if (kTornOverwrite.Strikes()) Disk::Replace(name_, Torn(), Disk::kAtNextSync);
  Disk::Replace(name_, bytes_, Disk::kAtNextSync);
}

// What a crash may leave of the file if it comes when only some of the sectors have been written.
std::string CachedFile::Torn() const {
  std::string torn = Disk::Read(name_).value_or("");
  torn.resize(bytes_.size());
  for (size_t offset = 0; offset < torn.size(); offset += kSectorBytes) {
    if (Node::Random().Chance(0.5)) torn.replace(offset, kSectorBytes, bytes_, offset, kSectorBytes);
  }
  return torn;
}

void CachedFile::Sync() {
  WriteBack();
  const bool is_ordered = syncs_.pending() <= ordered_after_;
  syncs_.Begin(name_);
  if (is_ordered) ordered_after_ = syncs_.pending();
}

}  // namespace manyways::internal::foreign
