#include "api/foreign/internal/open_files.h"

#include <fcntl.h>

#include <algorithm>

#include "api/disk.h"
#include "api/foreign/foreign_node.h"
#include "api/internal/type_name.h"

namespace manyways::internal::foreign {

void DescribeEntry(const std::string& path, mode_t type, uint64_t size, struct stat& status) {
  status.st_ino = NumberOfName(path);
  status.st_mode = type | (type == S_IFDIR ? 0755 : 0644);
  status.st_nlink = 1;
  status.st_size = static_cast<off_t>(size);
  status.st_blksize = 4096;
  status.st_blocks = static_cast<blkcnt_t>((size + 511) / 512);
  status.st_atime = status.st_mtime = status.st_ctime = ForeignNode::kWallClockAtStart.count();
}

size_t RegularFile::UnreadBytes() { return file_->bytes().size() - std::min(position_, file_->bytes().size()); }

Outcome RegularFile::Read(std::span<char> buffer) {
  if ((flags & O_ACCMODE) == O_WRONLY) return -EBADF;
  const size_t size = UnreadBytes() > 0 ? file_->bytes().copy(buffer.data(), buffer.size(), position_) : 0;
  position_ += size;
  return static_cast<Outcome>(size);
}

Outcome RegularFile::Write(std::string_view bytes) {
  if ((flags & O_ACCMODE) == O_RDONLY) return -EBADF;
  if (bytes.empty()) return 0;
  if ((flags & O_APPEND) != 0) position_ = file_->bytes().size();
  if (position_ + bytes.size() > Disk::kMaxBytesAtOnce) return -EFBIG;
  file_->Write(position_, bytes);
  position_ += bytes.size();
  if ((flags & O_DSYNC) != 0) Sync();
  return std::ssize(bytes);
}

Outcome RegularFile::Seek(int64_t offset, int whence) {
  if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END) return -EINVAL;
  const uint64_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : file_->bytes().size();
  const auto position = static_cast<int64_t>(origin + offset);
  if (position < 0) return -EINVAL;
  position_ = position;
  return position;
}

Outcome RegularFile::Resize(uint64_t size) {
  if ((flags & O_ACCMODE) == O_RDONLY) return -EINVAL;
  if (size > Disk::kMaxBytesAtOnce) return -EFBIG;
  file_->Resize(size);
  return 0;
}

Outcome RegularFile::Sync() {
  file_->Sync();
  return 0;
}

OpenFolder::OpenFolder(Syncs& syncs, std::string path, const std::map<std::string, bool>& entries)
    : syncs_(syncs), path_(std::move(path)) {
  const auto add = [&](const std::string& name, bool is_folder) {
    dirent& entry = entries_.emplace_back();
    entry.d_ino = NumberOfName(path_ + '/' + name);
    entry.d_reclen = sizeof entry;
    entry.d_type = is_folder ? DT_DIR : DT_REG;
    name.copy(entry.d_name, sizeof entry.d_name - 1);
  };
  add(".", true);
  add("..", true);
  for (const auto& [name, is_folder] : entries) add(name, is_folder);
}

Outcome OpenFolder::Sync() {
  syncs_.Begin("");
  return 0;
}

}  // namespace manyways::internal::foreign
