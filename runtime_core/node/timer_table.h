#pragma once

#include <glog/logging.h>

#include <cstdint>
#include <span>
#include <vector>

#include "api/ids.h"
#include "api/internal/callback.h"
#include "api/time.h"
#include "base/memory/pool.h"

namespace manyways {

// One node's pending timers. Each takes one cache line.
//
// The high bits of a TimerId count the timers set in this life of the node, and the low bits are the timer's slot. Ids
// therefore sort in the order in which the timers were set, and are the same in every runtime.
class TimerTable {
 public:
  struct Timer {
    internal::Callback callback;
    TimerId id{};  // Zero while the slot is free.
    Time due;
    union {
      Duration period{};
      uint32_t next_free;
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
    if (first_free_ == capacity_) Grow(pool);
    Timer& timer = timers_[first_free_];
    timer.id = TimerId{++count_ << kSlotBits | first_free_};
    first_free_ = timer.next_free;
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
    if (T* const found = slot < capacity_ ? timers_[slot].callback.target<T>() : nullptr) return found;
    for (slot = 0; slot < capacity_; ++slot) {
      if (T* const found = timers_[slot].callback.target<T>()) return found;
    }
    return nullptr;
  }

  // Frees the slot. The callback is returned and not destroyed here, because its destructor may use this table.
  internal::Callback Remove(Timer& timer) {
    DCHECK(timer.id != TimerId{}) << "a timer's slot was freed twice";
    timer.next_free = first_free_;
    first_free_ = SlotOf(timer.id);
    timer.id = {};
    return std::move(timer.callback);
  }

  // Returns the slot that the id refers to, whichever timer it holds now, or null if there is no such slot.
  Timer* SlotFor(TimerId id) const { return SlotOf(id) < capacity_ ? &timers_[SlotOf(id)] : nullptr; }

  // Null unless the timer is pending.
  Timer* Find(TimerId id) const {
    Timer* const timer = SlotFor(id);
    return timer != nullptr && timer->id == id && id != TimerId{} ? timer : nullptr;
  }
  Timer* FindByCount(uint64_t count, uint32_t likely_slot) const;

  // Calls `visit` for each slot that has an alarm, with the alarm's time and an id that refers to the slot.
  template <typename Visit>
  void ForEachAlarm(Visit visit) const {
    for (uint32_t slot = 0; slot < capacity_; ++slot) {
      const Timer& timer = timers_[slot];
      if (timer.alarm != Time::max()) visit(timer.alarm, timer.id != TimerId{} ? timer.id : TimerId{slot});
    }
  }

  // Returns all slots, both pending and free.
  std::span<Timer> slots() const { return {timers_, capacity_}; }
  // Returns how many timers have been set.
  uint64_t count() const { return count_; }
  // Returns the free slots in the order in which they will be used.
  std::vector<uint32_t> FreeSlots() const;
  // Gives an empty table the slot layout of a saved one. The caller then fills in the pending timers. Throws
  // std::invalid_argument unless `pending` and `free_slots` together name each slot exactly once.
  void Arrange(Pool& pool, uint64_t count, std::span<const TimerId> pending, std::span<const uint32_t> free_slots);

  // Destroys every timer, and starts counting anew.
  void Clear(Pool& pool);

 private:
  void Grow(Pool& pool);

  Timer* timers_ = nullptr;
  uint64_t count_ = 0;
  uint32_t capacity_ = 0;
  uint32_t first_free_ = 0;  // The list of free slots ends at capacity_.
};

}  // namespace manyways
