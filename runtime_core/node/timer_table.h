#pragma once

#include <glog/logging.h>

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "api/ids.h"
#include "api/internal/callback.h"
#include "api/time.h"
#include "base/memory/pool.h"

namespace manyways {

// One node's pending timers. Each takes one cache line.
//
// The high bits of a TimerId count the timers set in this life of the node, and the low bits are the timer's slot. Ids
// therefore sort in the order in which the timers were set, and are the same in every runtime. Traces store
// them, so the order in which slots are used must not change: the slot that was freed last is taken first.
class TimerTable {
 public:
  struct Timer {
    internal::Callback callback;
    TimerId id{};  // Zero while the slot is free.
    Time due;
    union {
      Duration period{};
      uint32_t next_free;  // In a large table, what `free_` becomes when this slot is taken.
    };
    // When the runtime will next check this slot. Cancelling a timer leaves this alarm in the runtime's queue, and the
    // slot's next timer reuses it. A time-out that is repeatedly set and cancelled thus costs the queue almost nothing.
    Time alarm = Time::max();
  };
  static_assert(sizeof(Timer) == Pool::kLine);

  static constexpr int kSlotBits = 24;

  static constexpr uint32_t SlotOf(TimerId id) { return static_cast<uint64_t>(id) % (1 << kSlotBits); }
  static constexpr uint64_t CountOf(TimerId id) { return static_cast<uint64_t>(id) >> kSlotBits; }

  // Takes a slot and gives it the next id. Other timers may move. Throws std::length_error past 2^24 pending timers.
  Timer& Add(Pool& pool) {
    if (free_ == 0) Grow(pool);
    const uint32_t slot = TakeFreeSlot(free_);
    if (slot > last_slot_) Resize(pool, slot + 1);
    Timer& timer = timers_[slot];
    timer.id = TimerId{uint64_t{++count_} << kSlotBits | slot};
    return timer;
  }

  // Stores `callback` as a timer that is never due. This gives it an id that stays safe to use, and a crash destroys
  // it.
  TimerId Park(Pool& pool, internal::Callback callback) {
    Timer& timer = Add(pool);
    timer.callback = std::move(callback);
    timer.due = Time::max();
    return timer.id;
  }

  // Returns the parked callback of type T, or null. `slot` is where to look first, and is updated.
  template <typename T>
  T* FindParked(size_t& slot) const {
    if (T* const found = slot < size() ? timers_[slot].callback.target<T>() : nullptr) return found;
    for (slot = 0; slot < size(); ++slot) {
      if (T* const found = timers_[slot].callback.target<T>()) return found;
    }
    return nullptr;
  }

  // Frees the slot. The callback is returned and not destroyed here, because its destructor may use this table.
  internal::Callback Remove(Timer& timer) {
    DCHECK(timer.id != TimerId{}) << "a timer's slot was freed twice";
    AddFreeSlot(SlotOf(timer.id));
    timer.id = {};
    return std::move(timer.callback);
  }

  // Returns the slot that the id refers to, whichever timer it holds now, or null if there is no such slot.
  Timer* SlotFor(TimerId id) const { return SlotOf(id) <= last_slot_ ? timers_ + SlotOf(id) : nullptr; }

  // Null unless the timer is pending.
  Timer* Find(TimerId id) const {
    Timer* const timer = SlotFor(id);
    return timer != nullptr && timer->id == id && id != TimerId{} ? timer : nullptr;
  }
  Timer* FindByCount(uint64_t count, uint32_t likely_slot) const;

  // Calls `visit` for each slot that has an alarm, with the alarm's time and an id that refers to the slot.
  template <typename Visit>
  void ForEachAlarm(Visit visit) const {
    for (uint32_t slot = 0; slot < size(); ++slot) {
      const Timer& timer = timers_[slot];
      if (timer.alarm != Time::max()) visit(timer.alarm, timer.id != TimerId{} ? timer.id : TimerId{slot});
    }
  }

  // Returns the slots that have memory, which include all pending ones.
  std::span<Timer> slots() const { return {timers_, size()}; }
  // Returns how many timers have been set.
  uint64_t count() const { return count_; }
  // Returns the free slots in the order in which they will be used.
  std::vector<uint32_t> FreeSlots() const;
  // Gives an empty table the slot layout of a saved one. The caller then fills in the pending timers. Throws
  // std::invalid_argument unless `pending` and `free_slots` together name each slot exactly once.
  void Arrange(Pool& pool, uint64_t count, std::span<const TimerId> pending, std::span<const uint32_t> free_slots);

  // Releases the memory of the last slots if they have no timer and no alarm, unless the table has an alarm before
  // `idle_until`. A node that was busy once then does not keep its largest table for ever. Other timers may move, but
  // no later id changes.
  void Trim(Pool& pool, Time idle_until) {
    if (is_small() && free_ != 0) TrimSmall(pool, idle_until);
  }

  // Destroys every timer, and starts counting anew.
  void Clear(Pool& pool);

 private:
  // A small table lists its free slots in `free_` itself, so that they need no memory of their own.
  static constexpr int kDigitBits = 4;
  static constexpr uint32_t kMostSmallSlots = (1 << kDigitBits) - 1;

  uint32_t size() const { return timers_ != nullptr ? last_slot_ + 1 : 0; }
  bool is_small() const { return last_slot_ < kMostSmallSlots; }

  // `list` is `free_` or a copy of it, and must not be zero.
  uint32_t TakeFreeSlot(uint64_t& list) const {
    const auto slot = static_cast<uint32_t>((is_small() ? list % (1 << kDigitBits) : list) - 1);
    list = is_small() ? list >> kDigitBits : timers_[slot].next_free;
    return slot;
  }
  void AddFreeSlot(uint32_t slot) {
    if (!is_small()) timers_[slot].next_free = static_cast<uint32_t>(std::exchange(free_, 0));
    free_ = free_ << kDigitBits | (slot + 1);
  }

  void Grow(Pool& pool);
  void Resize(Pool& pool, uint32_t new_size);
  void TrimSmall(Pool& pool, Time idle_until);

  Timer* timers_ = nullptr;
  uint64_t last_slot_ : kSlotBits = 0;  // The last one that has memory, or zero if `timers_` is null.
  uint64_t count_ : 64 - kSlotBits = 0;
  // The free slots, each as its number plus one. A small table has one digit for each, with the next to be taken in the
  // lowest bits. A large table has only that one here, and the others are linked through `next_free`.
  uint64_t free_ = 0;
};

}  // namespace manyways
