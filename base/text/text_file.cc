#include "base/text/text_file.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <set>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/text_encoding.h"

namespace manyways {
namespace {

constexpr size_t kChunkBytes = size_t{64} << 10;

struct FileCloser {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

[[noreturn]] void RefuseUnreadable(const std::string& path, int error) {
  const std::string name = Printable(path);
  if (error == ENOENT) throw InputError(name + ": no such file");
  if (error == EISDIR) throw InputError(name + ": is a folder; name a file in it");
  throw InputError(fmt::format("{}: cannot be read: {}", name, std::generic_category().message(error)));
}

void CheckSize(const std::string& path, size_t bytes) {
  if (bytes <= kMaxTextFileBytes) return;
  throw InputError(
      fmt::format("{}: is larger than {} MiB, the limit for a text file", Printable(path), kMaxTextFileBytes >> 20));
}

// `valid` is the start of the file, as far as it is UTF-8.
void SayEncodingOnce(const std::string& path, std::string_view valid, std::string_view encoding) {
  thread_local std::set<std::string> told;
  if (!told.insert(path).second) return;
  fmt::print(stderr, "warning: {}:{}: the text is not UTF-8, so all of the file was read as {}\n", Printable(path),
             encoding == kLegacyEncoding ? std::ranges::count(valid, '\n') + 1 : 1, encoding);
}

}  // namespace

std::string ReadTextFile(const std::string& path, bool* guessed_code_page) {
  if (path.empty()) throw InputError("a file's name is empty");
  const std::unique_ptr<std::FILE, FileCloser> file(std::fopen(path.c_str(), "rb"));
  struct stat status = {};
  if (!file || fstat(fileno(file.get()), &status) != 0) RefuseUnreadable(path, errno);

  std::string bytes;
  if (S_ISREG(status.st_mode)) {
    CheckSize(path, status.st_size);
    bytes.reserve(status.st_size);
  }
  // Pipes and devices have no size and may never end, so their data is checked as it arrives.
  std::vector<char> chunk(kChunkBytes);
  while (std::feof(file.get()) == 0) {
    const std::string_view arrived(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
    if (std::ferror(file.get()) != 0) RefuseUnreadable(path, errno);
    if (bytes.empty()) RefuseBinaryStart(arrived, path);
    CheckSize(path, bytes.size() + arrived.size());
    bytes += arrived;
  }
  auto [text, encoding] = DecodeText(bytes, path);
  if (encoding != "UTF-8") SayEncodingOnce(path, std::string_view(bytes).substr(0, ValidUtf8Prefix(bytes)), encoding);
  if (guessed_code_page != nullptr) *guessed_code_page = encoding == kLegacyEncoding;
  return std::move(text);
}

}  // namespace manyways
