#include "runtime_core/observing/journal.h"

#include <algorithm>
#include <cstring>
#include <tuple>
#include <utility>

namespace manyways {
namespace {

struct Header {
  Time time;
  uint32_t member;
  uint32_t kind;
  uint32_t type;
  uint32_t size;
};

}  // namespace

void Journal::Add(Time time, uint32_t member, Kind kind, uint32_t type, std::string_view bytes) {
  const Header header{time, member, static_cast<uint32_t>(kind), type, static_cast<uint32_t>(bytes.size())};
  const size_t offset = bytes_.size();
  bytes_.append(sizeof header + internal::PaddedSize(bytes.size()), '\0');
  std::memcpy(&bytes_[offset], &header, sizeof header);
  bytes.copy(&bytes_[offset + sizeof header], bytes.size());
}

Journal Journal::TakeBefore(Time time) {
  Journal taken;
  const std::string all = std::exchange(bytes_, {});
  for (std::string_view rest = all; !rest.empty();) {
    Header header{};
    std::memcpy(&header, rest.data(), sizeof header);
    const size_t size = sizeof header + internal::PaddedSize(header.size);
    (header.time < time ? taken : *this).Append(rest.substr(0, size));
    rest.remove_prefix(size);
  }
  return taken;
}

const std::vector<Journal::Entry>& Journal::Sorted() {
  sorted_.clear();
  for (size_t offset = 0; offset < bytes_.size();) {
    Header header{};
    std::memcpy(&header, &bytes_[offset], sizeof header);
    offset += sizeof header;
    sorted_.push_back(
        {header.time, header.member, static_cast<Kind>(header.kind), {&bytes_[offset], header.size, header.type}});
    offset += internal::PaddedSize(header.size);
  }
  const auto order = [](const Entry& entry) { return std::tuple(entry.time, entry.member); };
  if (!std::ranges::is_sorted(sorted_, {}, order)) std::ranges::stable_sort(sorted_, {}, order);
  return sorted_;
}

}  // namespace manyways
