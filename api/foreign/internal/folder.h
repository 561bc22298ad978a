#pragma once

#include <sys/stat.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "api/foreign/internal/cached_file.h"
#include "api/foreign/internal/descriptors.h"

namespace manyways::internal::foreign {

// The file system that foreign code sees: one folder, whose files and subfolders are on the node's disk. A subfolder is
// stored as an empty file whose path ends in a slash.
//
// The functions are those of the C library, and take paths that Resolve() has returned. They throw Unsupported for a
// path outside the folder.
class Folder {
 public:
  explicit Folder(std::string_view path) : path_(Resolve("/", path)) {}

  const std::string& path() const { return path_; }
  // Returns the absolute path of `path` as seen from the folder `base`, without dots or a slash at the end.
  static std::string Resolve(std::string_view base, std::string_view path);

  Outcome Open(const std::string& path, int flags, std::shared_ptr<OpenFile>& opened);
  Outcome Stat(const std::string& path, struct stat& status) const;
  Outcome MakeFolder(const std::string& path);
  Outcome RemoveFolder(const std::string& path);
  Outcome Unlink(const std::string& path);
  Outcome Rename(const std::string& from, const std::string& to);

 private:
  // The path within the folder.
  std::string Relative(const std::string& path) const;
  std::string DiskName(const std::string& path) const;
  // The disk name of the file that stands for a subfolder.
  std::string MarkerName(const std::string& path) const;
  bool IsFolder(const std::string& path) const;
  bool IsFile(const std::string& path) const;
  // Returns an error unless a file or a folder can have this path.
  Outcome CheckPlace(const std::string& path) const;
  // For each name in a folder, whether it is a subfolder's.
  std::map<std::string, bool> EntriesOf(const std::string& path) const;
  std::shared_ptr<CachedFile> FindOpen(const std::string& name) const;
  std::shared_ptr<CachedFile> Load(const std::string& name);
  void Disown(const std::string& name);

  std::string path_;
  Syncs syncs_;
  std::map<std::string, std::weak_ptr<CachedFile>> open_;  // By disk name.
};

}  // namespace manyways::internal::foreign
