#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "api/time.h"
#include "runtime_core/scenario/faults.pb.h"
#include "runtime_sim/explore/field_trends.h"

namespace manyways::explore {

// The kinds of behaviour.
enum class Pattern : uint8_t {
  kSignature,
  kAfterRare,     // A rare step, and the node's rare step before it.
  kAfterAnother,  // A rare step, and the rare step of another node before it.
  kAfterRestart,
  kStaleMessage,
  kOtherSender,    // A type of message comes from another node than last time.
  kOfTheProtocol,  // A `Sometimes` property, or a block of code.
};
inline constexpr size_t kPatterns = static_cast<size_t>(Pattern::kOfTheProtocol) + 1;

// A list that stops growing when it is full. Its items are not initialised, so only the pages in use take memory.
template <typename Item, size_t kCapacity>
class BoundedList {
 public:
  void Clear() { size_ = 0; }
  bool Add(std::span<const Item> items) {
    if (items.size() > kCapacity - size_) return false;
    std::ranges::copy(items, items_.begin() + size_);
    size_ += items.size();
    return true;
  }
  bool Add(const Item& item) { return Add(std::span(&item, 1)); }
  std::span<const Item> items() const { return {items_.data(), size_}; }

 private:
  size_t size_ = 0;
  std::array<Item, kCapacity> items_;
};

// What a run tells the search. It lies in memory that the run's process shares with the search, so that the faults are
// known even if that process dies of them.
class Feedback {
 public:
  // Something that the run did for the first time.
  struct Behaviour {
    uint64_t id;
    int64_t nanoseconds;
    Pattern pattern;
  };
  struct SignatureCount {
    uint64_t signature;
    uint64_t count;
    uint64_t at_rest;  // Of those, the ones long after the latest fault.
    uint16_t role;
  };

  void Clear();
  // Notes the fault with this number. It is either the next number, or that of a fault which has changed.
  void NoteFault(uint32_t number, const config::Fault& fault);
  bool has_room_for_faults() const { return fault_log_.items().size() < kFaultBytes / 2; }
  std::vector<config::Fault> Faults() const;

  bool has_begun = false;
  BoundedList<Behaviour, 16'384> behaviours;
  BoundedList<SignatureCount, 4096> signatures;
  BoundedList<FieldCount, 4096> fields;

 private:
  static constexpr size_t kFaultBytes = 16 << 20;

  BoundedList<char, kFaultBytes> fault_log_;
};

}  // namespace manyways::explore
