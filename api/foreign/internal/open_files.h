#pragma once

// What the descriptors of a node's files and folders refer to.

#include <dirent.h>

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "api/foreign/internal/cached_file.h"
#include "api/foreign/internal/descriptors.h"

namespace manyways::internal::foreign {

// `type` is S_IFREG or S_IFDIR.
void DescribeEntry(const std::string& path, mode_t type, uint64_t size, struct stat& status);

class RegularFile final : public OpenFile {
 public:
  RegularFile(std::shared_ptr<CachedFile> file, std::string path) : file_(std::move(file)), path_(std::move(path)) {}

  Outcome Read(std::span<char> buffer) override;
  Outcome Write(std::string_view bytes) override;
  Outcome Seek(int64_t offset, int whence) override;
  Outcome Resize(uint64_t size) override;
  Outcome Sync() override;
  void Close() override { file_->WriteBack(); }
  size_t UnreadBytes() override;
  void Describe(struct stat& status) const override { DescribeEntry(path_, S_IFREG, file_->bytes().size(), status); }

 private:
  std::shared_ptr<CachedFile> file_;
  std::string path_;
  uint64_t position_ = 0;
};

// It is also what a DIR* points to.
class OpenFolder final : public OpenFile {
 public:
  // `entries` tells for each name whether it is a subfolder's.
  OpenFolder(Syncs& syncs, std::string path, const std::map<std::string, bool>& entries);

  const std::string& path() const { return path_; }
  // Returns null after the last.
  dirent* NextEntry() { return position_ < entries_.size() ? &entries_[position_++] : nullptr; }

  Outcome Read(std::span<char> /*buffer*/) override { return -EISDIR; }
  Outcome Seek(int64_t offset, int whence) override {
    return static_cast<Outcome>(position_ = offset + (whence == SEEK_CUR ? position_ : 0));
  }
  Outcome Sync() override;
  void Describe(struct stat& status) const override { DescribeEntry(path_, S_IFDIR, 0, status); }

  int descriptor = -1;  // Set by fdopendir().

 private:
  Syncs& syncs_;
  std::string path_;
  std::vector<dirent> entries_;
  size_t position_ = 0;
};

}  // namespace manyways::internal::foreign
