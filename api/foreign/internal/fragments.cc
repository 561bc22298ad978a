#include "api/foreign/internal/fragments.h"

#include <algorithm>
#include <cstring>

#include "api/node.h"

namespace manyways::internal::foreign {
namespace {

constexpr size_t kMostIncomplete = 256;
constexpr Duration kTimeToComplete = 30s;  // As in Linux.

}  // namespace

std::vector<std::string> Fragments::Cut(const Datagram& datagram) {
  constexpr size_t kPiece = kMaxDatagramBytes - sizeof(Header);
  const auto count = static_cast<uint8_t>(std::max<size_t>((datagram.bytes.size() + kPiece - 1) / kPiece, 1));
  // The key keeps the ids of two lives apart.
  const auto id = static_cast<uint16_t>(Node::Random().key() + cut_++);
  std::vector<std::string> fragments;
  for (uint8_t index = 0; index < count; ++index) {
    const Header header{datagram.from_port, datagram.to_port, id, index, count};
    fragments.emplace_back(reinterpret_cast<const char*>(&header), sizeof header)
        .append(datagram.bytes, index * kPiece, kPiece);
  }
  return fragments;
}

std::optional<Fragments::Datagram> Fragments::Join(Address from, std::string_view fragment) {
  Header header{};
  if (fragment.size() < sizeof header) return std::nullopt;
  std::memcpy(&header, fragment.data(), sizeof header);
  fragment.remove_prefix(sizeof header);
  if (header.index >= header.count) return std::nullopt;
  if (header.count == 1) return Datagram{header.from_port, header.to_port, std::string(fragment)};

  while (!incomplete_.empty() &&
         (incomplete_.size() > kMostIncomplete || Node::Now() - incomplete_.front().since > kTimeToComplete)) {
    incomplete_.pop_front();
  }
  auto found = std::ranges::find_if(incomplete_, [&](const Incomplete& other) {
    return other.from == from && other.first.id == header.id && other.first.count == header.count;
  });
  if (found == incomplete_.end()) found = incomplete_.insert(found, {from, header, Node::Now()});
  found->pieces[header.index] = fragment;
  if (found->pieces.size() < header.count) return std::nullopt;

  Datagram whole{header.from_port, header.to_port, {}};
  for (const auto& [index, piece] : found->pieces) whole.bytes += piece;
  incomplete_.erase(found);
  return whole;
}

}  // namespace manyways::internal::foreign
