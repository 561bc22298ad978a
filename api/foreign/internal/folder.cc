#include "api/foreign/internal/folder.h"

#include <fcntl.h>

#include <algorithm>
#include <filesystem>

#include "api/disk.h"
#include "api/foreign/internal/devices.h"
#include "api/foreign/internal/disk_names.h"
#include "api/foreign/internal/open_files.h"
#include "api/foreign/internal/unsupported.h"

namespace manyways::internal::foreign {
namespace {

constexpr size_t kLongestDiskName = 100;

bool IsWithin(const std::string& path, const std::string& folder) {
  return folder == "/" || path == folder || path.starts_with(folder + '/');
}

bool IsOnDisk(const std::string& name) { return name.size() <= kLongestDiskName && Disk::Read(name, 0, 0).has_value(); }

}  // namespace

std::string Folder::Resolve(std::string_view base, std::string_view path) {
  std::string whole = (std::filesystem::path(base) / path).lexically_normal();
  if (whole.size() > 1 && whole.back() == '/') whole.pop_back();
  return whole;
}

std::string Folder::Relative(const std::string& path) const {
  if (!IsWithin(path, path_)) throw Unsupported{"but " + path + " is not in the node's folder, " + path_};
  return path.substr(std::min(path.size(), path_ == "/" ? 1 : path_.size() + 1));
}

std::string Folder::DiskName(const std::string& path) const { return DiskNameOf(Relative(path)); }

std::string Folder::MarkerName(const std::string& path) const { return DiskNameOf(Relative(path) + '/'); }

bool Folder::IsFolder(const std::string& path) const { return IsWithin(path_, path) || IsOnDisk(MarkerName(path)); }

bool Folder::IsFile(const std::string& path) const { return !IsWithin(path_, path) && IsOnDisk(DiskName(path)); }

Outcome Folder::CheckPlace(const std::string& path) const {
  if (MarkerName(path).size() > kLongestDiskName) return -ENAMETOOLONG;
  const std::string parent = Resolve(path, "..");
  return IsFolder(parent) ? 0 : IsFile(parent) ? -ENOTDIR : -ENOENT;
}

std::map<std::string, bool> Folder::EntriesOf(const std::string& path) const {
  if (path != path_ && IsWithin(path_, path)) return {};
  const std::string prefix = path == path_ ? "" : Relative(path) + '/';
  std::map<std::string, bool> entries;
  for (const FileInfo& file : Disk::List()) {
    const std::string relative = PathOfDiskName(file.name);
    if (!relative.starts_with(prefix) || relative == prefix) continue;
    const size_t slash = relative.find('/', prefix.size());
    entries[relative.substr(prefix.size(), slash - prefix.size())] = slash != std::string::npos;
  }
  return entries;
}

std::shared_ptr<CachedFile> Folder::FindOpen(const std::string& name) const {
  const auto found = open_.find(name);
  return found != open_.end() ? found->second.lock() : nullptr;
}

std::shared_ptr<CachedFile> Folder::Load(const std::string& name) {
  if (std::shared_ptr<CachedFile> file = FindOpen(name)) return file;
  std::erase_if(open_, [](const auto& entry) { return entry.second.expired(); });
  auto file = std::make_shared<CachedFile>(syncs_, name, Disk::Read(name).value_or(""));
  open_[name] = file;
  return file;
}

// Those who have the file open keep its bytes.
void Folder::Disown(const std::string& name) {
  if (const std::shared_ptr<CachedFile> file = FindOpen(name)) file->Rename("");
  open_.erase(name);
}

Outcome Folder::Open(const std::string& path, int flags, std::shared_ptr<OpenFile>& opened) {
  if ((flags & O_TMPFILE) == O_TMPFILE) return -EOPNOTSUPP;
  const bool writes = (flags & O_ACCMODE) != O_RDONLY;
  opened = OpenDevice(path);
  if (opened == nullptr && IsFolder(path)) {
    if (writes) return -EISDIR;
    opened = std::make_shared<OpenFolder>(syncs_, path, EntriesOf(path));
  }
  if (opened == nullptr) {
    const bool exists = IsFile(path);
    if (!exists && (flags & O_CREAT) == 0) return -ENOENT;
    if (exists && (flags & O_CREAT) != 0 && (flags & O_EXCL) != 0) return -EEXIST;
    if ((flags & O_DIRECTORY) != 0) return -ENOTDIR;
    if (const Outcome place = exists ? 0 : CheckPlace(path); place < 0) return place;
    if (!exists) Disk::Replace(DiskName(path), "", Disk::kAtNextSync);
    const std::shared_ptr<CachedFile> file = Load(DiskName(path));
    if (writes && (flags & O_TRUNC) != 0) file->Resize(0);
    opened = std::make_shared<RegularFile>(file, path);
  }
  opened->flags = flags;
  return 0;
}

Outcome Folder::Stat(const std::string& path, struct stat& status) const {
  if (const std::shared_ptr<OpenFile> device = OpenDevice(path)) {
    device->Describe(status);
  } else if (IsFolder(path)) {
    DescribeEntry(path, S_IFDIR, 0, status);
  } else if (const std::shared_ptr<CachedFile> file = FindOpen(DiskName(path))) {
    DescribeEntry(path, S_IFREG, file->bytes().size(), status);
  } else {
    const std::vector<FileInfo> files = Disk::List();
    const auto found = std::ranges::find(files, DiskName(path), &FileInfo::name);
    if (found == files.end()) return -ENOENT;
    DescribeEntry(path, S_IFREG, found->size, status);
  }
  return 0;
}

Outcome Folder::MakeFolder(const std::string& path) {
  if (IsFolder(path) || IsFile(path)) return -EEXIST;
  const Outcome place = CheckPlace(path);
  if (place == 0) Disk::Replace(MarkerName(path), "", Disk::kAtNextSync);
  return place;
}

Outcome Folder::RemoveFolder(const std::string& path) {
  if (!IsFolder(path)) return IsFile(path) ? -ENOTDIR : -ENOENT;
  if (IsWithin(path_, path)) return -EBUSY;
  if (!EntriesOf(path).empty()) return -ENOTEMPTY;
  Disk::Remove(MarkerName(path), Disk::kAtNextSync);
  return 0;
}

Outcome Folder::Unlink(const std::string& path) {
  if (!IsFile(path)) return IsFolder(path) ? -EISDIR : -ENOENT;
  Disown(DiskName(path));
  Disk::Remove(DiskName(path), Disk::kAtNextSync);
  return 0;
}

Outcome Folder::Rename(const std::string& from, const std::string& to) {
  if (IsFolder(from)) throw Unsupported{"but a folder cannot be renamed"};
  if (!IsFile(from)) return -ENOENT;
  if (IsFolder(to)) return -EISDIR;
  if (const Outcome place = CheckPlace(to); place < 0 || from == to) return place;
  const std::shared_ptr<CachedFile> file = Load(DiskName(from));
  Disown(DiskName(to));
  Disk::Replace(DiskName(to), file->bytes(), Disk::kAtNextSync);
  Unlink(from);
  file->Rename(DiskName(to));
  open_[DiskName(to)] = file;
  return 0;
}

}  // namespace manyways::internal::foreign
