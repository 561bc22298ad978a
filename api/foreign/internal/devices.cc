#include "api/foreign/internal/devices.h"

#include <algorithm>
#include <string>

#include "api/node.h"

namespace manyways::internal::foreign {
namespace {

class NullDevice : public OpenFile {
 public:
  Outcome Read(std::span<char> /*buffer*/) override { return 0; }
  Outcome Write(std::string_view bytes) override { return std::ssize(bytes); }
};

class RandomDevice final : public NullDevice {
 public:
  Outcome Read(std::span<char> buffer) override {
    FillWithEntropy(buffer);
    return std::ssize(buffer);
  }
};

// Makes a line of the node's log of each line that is written to it.
class LogDevice final : public OpenFile {
 public:
  Outcome Write(std::string_view bytes) override {
    for (const char byte : bytes) {
      if (byte != '\n') line_ += byte;
      if (byte != '\n' && line_.size() < kLongestLine) continue;
      Node::Log() << line_;
      line_.clear();
    }
    return std::ssize(bytes);
  }

 private:
  static constexpr size_t kLongestLine = 4096;

  std::string line_;
};

}  // namespace

std::shared_ptr<OpenFile> OpenDevice(std::string_view path) {
  if (path == "/dev/null") return std::make_shared<NullDevice>();
  if (path == "/dev/random" || path == "/dev/urandom") return std::make_shared<RandomDevice>();
  if (path == "/dev/stdout" || path == "/dev/stderr") return std::make_shared<LogDevice>();
  return nullptr;
}

void FillWithEntropy(std::span<char> buffer) {
  constexpr size_t kMostAtOnce = 65'536;
  for (size_t offset = 0; offset < buffer.size(); offset += kMostAtOnce) {
    std::ranges::copy(Node::SecureBytes(std::min(buffer.size() - offset, kMostAtOnce)), buffer.data() + offset);
  }
}

}  // namespace manyways::internal::foreign
