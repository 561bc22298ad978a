#include "runtime_sim/network/nat_table.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>
#include <utility>

namespace manyways {
namespace {

constexpr size_t kMostListed = 1024;
constexpr uint32_t kMostListedPeers = 1 << 26;
// With kTidyEvery, this bounds the time from a list's epoch until a hole expires.
constexpr Duration kLongestListed = 250s;

}  // namespace

inline uint64_t NatTable::RestAt(size_t index) const {
  // Reading a whole word is quicker. The two bytes before a rest are always part of the list.
  uint64_t word = 0;
  std::memcpy(&word, rests() + index * kRestBytes - 2, sizeof word);
  return word >> 16;
}

inline uint32_t NatTable::PeerAt(size_t index) const {
  return static_cast<uint32_t>(RestAt(index) >> kTimeBits << 16 | tags()[index]);
}

inline Time NatTable::ExpiryAt(size_t index) const {
  return list_->epoch + Duration((RestAt(index) - list_->epoch.time_since_epoch().count()) & kTimeMask);
}

inline void NatTable::Append(uint32_t peer, Time until) {
  const uint64_t rest = uint64_t{peer} >> 16 << kTimeBits | (until.time_since_epoch().count() & kTimeMask);
  std::memcpy(rests() + size_ * kRestBytes, &rest, kRestBytes);
  tags()[size_++] = static_cast<Tag>(peer);
}

inline void NatTable::Erase(size_t index) {
  if (index == --size_) return;
  std::memmove(tags() + index, tags() + index + 1, (size_ - index) * sizeof(Tag));
  std::memmove(rests() + index * kRestBytes, rests() + (index + 1) * kRestBytes, (size_ - index) * kRestBytes);
}

// The search begins with the newest holes, which are those that replies come through. It may read past the last tag
// into the rests.
inline size_t NatTable::IndexOf(uint32_t peer) const {
  using Tags [[gnu::vector_size(8 * sizeof(Tag))]] = Tag;
  using Bytes [[gnu::vector_size(8)]] = uint8_t;
  for (size_t first = (size_ + kTagsAtOnce - 1) / kTagsAtOnce * kTagsAtOnce; first > 0;) {
    first -= kTagsAtOnce;
    const auto matches_in = [&](int part) {
      Tags some;
      std::memcpy(&some, tags() + first + 8 * part, sizeof some);
      const auto bit = static_cast<Tag>(1 << part);
      return std::bit_cast<Tags>(some == static_cast<Tag>(peer)) & bit;
    };
    const Tags matches = matches_in(0) | matches_in(1) | matches_in(2) | matches_in(3);
    for (auto bits = std::bit_cast<uint64_t>(__builtin_convertvector(matches, Bytes)); bits != 0; bits &= bits - 1) {
      const size_t index = first + std::countr_zero(bits) % 8 * 8 + std::countr_zero(bits) / 8;
      if (index < size_ && PeerAt(index) == peer) return index;
    }
  }
  return size_;
}

void NatTable::OpenHole(uint32_t peer, Time now, Time until) {
  static_assert(kTidyEvery + kLongestListed <= Duration(kTimeMask));
  static_assert(kMostListedPeers == uint64_t{1} << (8 * (sizeof(Tag) + kRestBytes) - kTimeBits));
  if (list_ == nullptr || list_->map == nullptr) {
    if (size_ == capacity_ || now - list_->epoch > kTidyEvery || ExpiryAt(size_ - 1) < now) Repack(now, true);
    const bool is_in_order = size_ == 0 || ExpiryAt(size_ - 1) <= until;
    if (is_in_order && size_ < kMostListed && peer < kMostListedPeers && until - now <= kLongestListed) {
      if (const size_t index = IndexOf(peer); index != size_) Erase(index);
      return Append(peer, until);
    }
    MoveToMap(now);
  }
  list_->map->Open(peer, now, until);
}

bool NatTable::HasHole(uint32_t peer, Time now) const {
  if (const size_t index = IndexOf(peer); index != size_) return ExpiryAt(index) >= now;
  return list_ != nullptr && list_->map != nullptr && list_->map->IsOpen(peer, now);
}

NatTable NatTable::WithRoomFor(size_t capacity, Time epoch) {
  const size_t bytes = capacity * (sizeof(Tag) + kRestBytes);
  NatTable table;
  table.list_.reset(new (::operator new(sizeof(List) + bytes)) List{.epoch = epoch, .map = nullptr});
  table.capacity_ = static_cast<uint16_t>(capacity);
  std::memset(table.tags(), 0, bytes);
  return table;
}

void NatTable::Repack(Time now, bool is_sending) {
  size_t expired = 0;
  while (expired < size_ && ExpiryAt(expired) < now) ++expired;
  const size_t open = size_ - expired;
  if (open == 0 && !is_sending) return CloseAll();
  constexpr size_t kLeast = kTagsAtOnce * sizeof(Tag) / (sizeof(Tag) + kRestBytes);  // IndexOf() reads this much.
  const size_t capacity = is_sending ? open + open / 8 + kLeast : std::max(open, kLeast);
  if (expired == 0 && (is_sending ? size_ < capacity_ : capacity == capacity_)) {
    list_->epoch = now;
    return;
  }
  NatTable packed = WithRoomFor(capacity, now);
  if (open != 0) {
    std::memcpy(packed.tags(), tags() + expired, open * sizeof(Tag));
    std::memcpy(packed.rests(), rests() + expired * kRestBytes, open * kRestBytes);
  }
  packed.size_ = static_cast<uint16_t>(open);
  *this = std::move(packed);
}

void NatTable::MoveToMap(Time now) {
  auto map = std::make_unique<HoleMap>();
  for (size_t index = 0; index < size_; ++index) map->Open(PeerAt(index), now, ExpiryAt(index));
  *this = WithRoomFor(0, Time::max());  // With this epoch, Tidy() is never due.
  list_->map = std::move(map);
}

}  // namespace manyways
