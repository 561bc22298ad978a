#pragma once

#include <bit>
#include <cstdint>

namespace kademlia {

// A set of indexes below 32, with one bit for each. It iterates in ascending order.
class IndexSet {
 public:
  constexpr IndexSet() = default;
  constexpr explicit IndexSet(uint32_t bits) : bits_(bits) {}

  bool empty() const { return bits_ == 0; }
  bool contains(int index) const { return (bits_ >> index & 1) != 0; }
  // These require that the set is not empty.
  int front() const { return std::countr_zero(bits_); }
  int back() const { return 31 - std::countl_zero(bits_); }
  // Returns the lowest index that is not in the set, or 32.
  int FirstAbsent() const { return std::countr_one(bits_); }

  void Add(int index) { bits_ |= uint32_t{1} << index; }
  void Remove(int index) { bits_ &= ~(uint32_t{1} << index); }
  int PopFront() {
    const int index = front();
    ++*this;
    return index;
  }

  friend IndexSet operator&(IndexSet a, IndexSet b) { return IndexSet(a.bits_ & b.bits_); }
  friend IndexSet operator|(IndexSet a, IndexSet b) { return IndexSet(a.bits_ | b.bits_); }
  friend bool operator==(IndexSet, IndexSet) = default;

  // The set is its own iterator.
  IndexSet begin() const { return *this; }
  static IndexSet end() { return {}; }
  int operator*() const { return front(); }
  void operator++() { bits_ &= bits_ - 1; }

 private:
  uint32_t bits_ = 0;
};

}  // namespace kademlia
