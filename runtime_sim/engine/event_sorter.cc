#include "runtime_sim/engine/event_sorter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

namespace manyways {
namespace {

// Linux gives a process no address of more than 48 bits unless it asks for one, and an event is aligned to 8 bytes.
constexpr int kAddressShift = 64 - 48;
constexpr int kMaxKeyBits = kAddressShift + 3;

// With more events, the quadratic cost of an insertion sort would show.
constexpr size_t kMaxInserted = 8;

// The bit that is set in the kind of an alarm, and in the delivery of a reply. A wake-up of a device has it too.
constexpr unsigned kTimerBit = 2;
static_assert((static_cast<unsigned>(Event::Kind::kAlarm) & static_cast<unsigned>(Delivery::kReply)) == kTimerBit);

void SortByComparing(std::span<const Event*> events) {
  const auto before = [](const Event* a, const Event* b) { return a->node != b->node ? a->node < b->node : *a < *b; };
  if (events.size() > kMaxInserted) return std::sort(events.begin(), events.end(), before);
  for (size_t i = 1; i < events.size(); ++i) {
    for (size_t place = i; place > 0 && before(events[place], events[place - 1]); --place) {
      std::swap(events[place], events[place - 1]);
    }
  }
}

}  // namespace

EventSorter::EventSorter(Duration window_length)
    : time_bits_(static_cast<int>(std::bit_width(static_cast<uint64_t>(window_length.count())))) {}

std::span<const Event* const> EventSorter::Sort(std::span<Bucket* const> buckets, Time window_start, int block_bits) {
  size_t size = 0;
  for (const Bucket* bucket : buckets) size += bucket->size();
  if (size > items_.size()) {
    items_.resize(size);
    half_sorted_.resize(size);
    sorted_.resize(size + kOverhang);
  }
  const std::span<const Event*> sorted(sorted_.data(), size);
  if (size <= kFewEvents) {
    const Event** next = sorted.data();
    for (const Bucket* bucket : buckets) bucket->ForEach([&](const Event& event) { *next++ = &event; });
    SortByComparing(sorted);
    return sorted;
  }
  // A longer key has more digits to count, whether any event has them or not.
  if (size < 48) {
    SortByKeys<8>(buckets, size, window_start, block_bits);
  } else if (size < 1024) {
    SortByKeys<14>(buckets, size, window_start, block_bits);
  } else {
    SortByKeys<kMaxKeyBits>(buckets, size, window_start, block_bits);
  }
  std::fill_n(sorted.data() + size, kOverhang, sorted.back());
  return sorted;
}

template <int kKeyBits>
void EventSorter::SortByKeys(std::span<Bucket* const> buckets, size_t size, Time window_start, int block_bits) {
  constexpr uint64_t kKeys = 1 << kKeyBits;
  constexpr uint64_t kLowDigits = 1 << kKeyBits / 2;
  std::array<uint32_t, kLowDigits> low_counts{};
  std::array<uint32_t, kKeys / kLowDigits> high_counts{};
  const std::span items(items_.data(), size);
  const std::span half_sorted(half_sorted_.data(), size);

  // The node and the time are scaled to fill 64 bits together. The time is left out if it is too long for that.
  const uint64_t node_unit = uint64_t{1} << (64 - block_bits);
  const uint64_t time_unit = node_unit >> time_bits_;
  unsigned kinds = 0;
  uint64_t* next = items.data();
  for (const Bucket* bucket : buckets) {
    bucket->ForEach([&](const Event& event) {
      const auto offset = static_cast<uint64_t>((event.time - window_start).count());
      const uint64_t key = (event.node * node_unit + offset * time_unit) >> (64 - kKeyBits);
      kinds |= static_cast<unsigned>(event.kind) | static_cast<unsigned>(event.delivery);
      *next++ = reinterpret_cast<uintptr_t>(&event) << kAddressShift | key;
      ++low_counts[key % kLowDigits];
      ++high_counts[key / kLowDigits];
    });
  }
  may_have_timers_ = (kinds & kTimerBit) != 0;

  std::exclusive_scan(low_counts.begin(), low_counts.end(), low_counts.begin(), 0U);
  std::exclusive_scan(high_counts.begin(), high_counts.end(), high_counts.begin(), 0U);
#pragma GCC unroll 4
  for (const uint64_t item : items) half_sorted[low_counts[item % kLowDigits]++] = item;
  const std::span sorted(sorted_.data(), size);
#pragma GCC unroll 4
  for (const uint64_t item : half_sorted) {
    const uint32_t place = high_counts[item % kKeys / kLowDigits]++;
    items[place] = item % kKeys;
    sorted[place] = reinterpret_cast<const Event*>(item >> kMaxKeyBits << 3);
  }

  for (auto first = items.begin(); (first = std::adjacent_find(first, items.end())) != items.end();) {
    const auto end = std::find_if(first + 2, items.end(), [&](uint64_t key) { return key != *first; });
    SortByComparing(sorted.subspan(first - items.begin(), end - first));
    first = end;
  }
}

}  // namespace manyways
