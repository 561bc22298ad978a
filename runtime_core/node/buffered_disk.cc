#include "runtime_core/node/buffered_disk.h"

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "api/disk.h"
#include "base/text/ascii.h"

namespace manyways {

bool IsFileName(std::string_view name) {
  const auto is_allowed = [](char c) { return IsLetter(c) || IsDigit(c) || c == '.' || c == '_' || c == '-'; };
  return !name.empty() && name.size() <= 100 && name.front() != '.' && std::ranges::all_of(name, is_allowed);
}

void BufferedDisk::Add(const internal::DiskWrite& write) {
  waiting_bytes_ += sizeof(Write) + write.bytes.size();
  // An append is merged only into another append. As part of a replacement it would be atomic, and hide crash bugs.
  if (write.kind == Kind::kAppend && has_waiting() && waiting_.back().kind == Kind::kAppend &&
      waiting_.back().file == write.file) {
    waiting_.back().bytes += write.bytes;
  } else {
    waiting_.push_back({write.kind, std::string(write.file), std::string(write.bytes), write.size});
  }
}

std::optional<std::string> BufferedDisk::Read(std::string_view file, uint64_t offset, uint64_t length) const {
  const auto stored = stored_.find(file);
  bool exists = stored != stored_.end();
  uint64_t stored_size = exists ? stored->second : 0;
  std::vector<std::string_view> pieces;
  for (const std::vector<Write>* writes : {&batch_, &waiting_}) {
    for (const Write& write : *writes) {
      if (write.file != file) continue;
      if (write.kind == Kind::kTruncate) {
        stored_size = std::min(stored_size, write.size);
        uint64_t left = write.size - stored_size;
        for (std::string_view& piece : pieces) left -= (piece = piece.substr(0, left)).size();
        continue;
      }
      exists = write.kind != Kind::kRemove;
      if (write.kind != Kind::kAppend) {
        stored_size = 0;
        pieces.clear();
      }
      pieces.push_back(write.bytes);
    }
  }
  if (!exists) return std::nullopt;

  uint64_t size = stored_size;
  for (const std::string_view piece : pieces) size += piece.size();
  offset = std::min(offset, size);
  length = std::min(length, size - offset);
  if (length > Disk::kMaxBytesAtOnce) {
    throw std::length_error("file \"" + std::string(file) + "\": one read takes 1 GiB at most; read it in ranges");
  }
  std::string bytes;
  if (offset < stored_size) bytes = ReadStored(stored->first, offset, std::min(length, stored_size - offset));
  offset -= std::min(offset, stored_size);
  for (const std::string_view piece : pieces) {
    const uint64_t skipped = std::min<uint64_t>(offset, piece.size());
    bytes += piece.substr(skipped, length - bytes.size());
    offset -= skipped;
  }
  return bytes;
}

std::vector<FileInfo> BufferedDisk::List() const {
  Sizes sizes = stored_;
  Apply(batch_, sizes);
  Apply(waiting_, sizes);
  std::vector<FileInfo> files;
  for (const auto& [name, size] : sizes) files.push_back({name, size});
  return files;
}

void BufferedDisk::FillBatch() {
  std::ranges::move(waiting_, std::back_inserter(batch_));
  DropWaiting();
}

void BufferedDisk::CompleteBatch() {
  Apply(batch_, stored_);
  DropBatch();
}

void BufferedDisk::DropWaiting() {
  waiting_.clear();
  waiting_bytes_ = 0;
}

void BufferedDisk::Apply(const std::vector<Write>& writes, Sizes& sizes) {
  for (const Write& write : writes) {
    if (write.kind == Kind::kTruncate) {
      if (const auto file = sizes.find(write.file); file != sizes.end())
        file->second = std::min(file->second, write.size);
      continue;
    }
    if (write.kind != Kind::kAppend) sizes.erase(write.file);
    if (write.kind != Kind::kRemove) sizes[write.file] += write.bytes.size();
  }
}

}  // namespace manyways
