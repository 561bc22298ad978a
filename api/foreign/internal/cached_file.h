#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "api/ids.h"

namespace manyways::internal::foreign {

// Makes fsync() mean what it says although it returns at once. The node's later messages wait for the sync, and none of
// its later writes survives a crash unless the sync is complete. Nothing outside the node can tell that from blocking.
class Syncs {
 public:
  // `file` is empty for a folder.
  void Begin(const std::string& file);
  // The number of the latest sync if it is not complete yet, and otherwise zero.
  uint64_t pending() const { return begun_ > completed_ ? begun_ : 0; }

 private:
  uint64_t begun_ = 0;
  uint64_t completed_ = 0;
};

// A file that is open. Its bytes are in memory, as in a page cache.
//
// Appends and truncations go straight to the disk. The disk cannot overwrite, so a file that has been overwritten is
// replaced whole: when it is synced or closed, or else a few seconds later.
class CachedFile : public std::enable_shared_from_this<CachedFile> {
 public:
  CachedFile(Syncs& syncs, std::string name, std::string bytes);

  std::string_view bytes() const { return bytes_; }
  // An empty name means that the file has been removed.
  void Rename(std::string name) { name_ = std::move(name); }

  void Write(uint64_t offset, std::string_view bytes);
  void Resize(uint64_t size);
  void WriteBack();
  void Sync();

 private:
  bool is_dirty() const { return write_back_ != TimerId{}; }
  std::string Torn() const;

  Syncs& syncs_;
  std::string name_;
  std::string bytes_;
  TimerId write_back_{};
  uint64_t ordered_after_ = 0;  // The latest sync that its appends cannot overtake.
};

}  // namespace manyways::internal::foreign
