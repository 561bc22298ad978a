#include "api/foreign/internal/descriptors.h"

#include <utility>

#include "api/foreign/internal/devices.h"

namespace manyways::internal::foreign {

Descriptors::Descriptors() : files_{OpenDevice("/dev/null"), OpenDevice("/dev/stdout"), OpenDevice("/dev/stderr")} {}

Outcome Descriptors::Add(std::shared_ptr<OpenFile> file, int least) {
  if (least < 0) return -EINVAL;
  int descriptor = least;
  while (Find(descriptor) != nullptr) ++descriptor;
  if (descriptor >= kMost) return -EMFILE;
  if (descriptor >= std::ssize(files_)) files_.resize(descriptor + 1);
  files_[descriptor] = std::move(file);
  return descriptor;
}

std::shared_ptr<OpenFile> Descriptors::Find(int descriptor) const {
  return descriptor >= 0 && descriptor < std::ssize(files_) ? files_[descriptor] : nullptr;
}

Outcome Descriptors::Close(int descriptor) {
  if (Find(descriptor) == nullptr) return -EBADF;
  const std::shared_ptr<OpenFile> file = std::move(files_[descriptor]);
  if (file.use_count() == 1) file->Close();
  return 0;
}

}  // namespace manyways::internal::foreign
