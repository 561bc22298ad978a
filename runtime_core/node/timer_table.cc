#include "runtime_core/node/timer_table.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>

namespace manyways {

TimerTable::Timer* TimerTable::FindByCount(uint64_t count, uint32_t likely_slot) const {
  if (Timer* const timer = Find(TimerId{count << kSlotBits | likely_slot})) return timer;
  for (Timer& timer : slots()) {
    if (timer.id != TimerId{} && CountOf(timer.id) == count) return &timer;
  }
  return nullptr;
}

std::vector<uint32_t> TimerTable::FreeSlots() const {
  std::vector<uint32_t> slots;
  for (uint64_t rest = free_; rest != 0;) slots.push_back(TakeFreeSlot(rest));
  return slots;
}

void TimerTable::Arrange(Pool& pool, uint64_t count, std::span<const TimerId> pending,
                         std::span<const uint32_t> free_slots) {
  std::vector<uint32_t> named(free_slots.begin(), free_slots.end());
  for (const TimerId id : pending) named.push_back(id != TimerId{} ? SlotOf(id) : UINT32_MAX);
  std::ranges::sort(named);
  if (named.size() > 1 << kSlotBits) throw std::invalid_argument("its timers make no sense");
  for (size_t slot = 0; slot < named.size(); ++slot) {
    if (named[slot] != slot) throw std::invalid_argument("its timers make no sense");
  }
  count_ = count;
  if (named.empty()) return;
  Resize(pool, static_cast<uint32_t>(named.size()));
  for (const TimerId id : pending) timers_[SlotOf(id)].id = id;
  for (const uint32_t slot : std::vector(free_slots.rbegin(), free_slots.rend())) AddFreeSlot(slot);
}

void TimerTable::Clear(Pool& pool) {
  const TimerTable old = std::exchange(*this, {});
  if (old.timers_ == nullptr) return;
  std::destroy_n(old.timers_, old.size());
  pool.Free(old.timers_, old.size() * sizeof(Timer));
}

void TimerTable::Grow(Pool& pool) {
  const uint32_t old_size = size();
  if (old_size == 1 << kSlotBits) throw std::length_error("a node may have 16,777,216 pending timers at most");
  // A small table grows by one slot at a time: most nodes have few timers, and there may be millions of nodes.
  Resize(pool, old_size < 16 ? old_size + 1 : std::min(old_size * 2, uint32_t{1} << kSlotBits));
  for (uint32_t slot = size(); slot > old_size; --slot) AddFreeSlot(slot - 1);
}

void TimerTable::Resize(Pool& pool, uint32_t new_size) {
  auto* const timers = static_cast<Timer*>(pool.Allocate(new_size * sizeof(Timer)));
  const uint32_t kept = std::min(size(), new_size);
  std::uninitialized_move_n(timers_, kept, timers);
  std::uninitialized_default_construct_n(timers + kept, new_size - kept);
  if (timers_ != nullptr) pool.Free(timers_, size() * sizeof(Timer));
  timers_ = timers;
  last_slot_ = new_size - 1;
}

void TimerTable::TrimSmall(Pool& pool, Time idle_until) {
  // Most calls find a busy node. They should read few of its timers, which may not be in the cache.
  uint32_t pending = (1 << size()) - 1;
  for (uint64_t rest = free_; rest != 0;) pending &= ~(1 << TakeFreeSlot(rest));
  uint32_t needed = std::max<uint32_t>(std::bit_width(pending), 1);
  if (needed == size()) return;
  for (uint32_t slot = needed; slot-- > 0;) {
    if ((pending >> slot & 1) != 0 && timers_[slot].alarm < idle_until) return;
  }
  for (uint32_t slot = needed; slot < size(); ++slot) {
    if (timers_[slot].alarm < idle_until) return;
    if (timers_[slot].alarm != Time::max()) needed = slot + 1;
  }
  if (needed < size()) Resize(pool, needed);
}

}  // namespace manyways
