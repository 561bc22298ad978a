#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "protocols/kademlia/contact_handles.h"
#include "protocols/kademlia/index_set.h"
#include "protocols/kademlia/messages.h"

namespace kademlia {

// The state of one lookup: the closest nodes that it has learned of, and whether each has been asked or has failed.
class Shortlist {
 public:
  // Contacts that follow from `seed` take less memory than others.
  explicit Shortlist(const Id& target, uint64_t seed = 0) : target_(target), contacts_(seed) { order_.fill(kUnused); }

  // Adds those of the contacts that are new, close enough, and accepted by `is_acceptable`.
  template <typename Predicate>
  void AddIf(const Contacts& contacts, Predicate is_acceptable) {
    // About half of them are too far or are known. This loop finds most of those without a branch. It takes a member
    // for known if its number and the first 32 bits of its id are.
    uint32_t news = 0;
    for (uint32_t index = 0; index < contacts.size(); ++index) {
      const Contact& contact = contacts.items[index];
      const uint64_t distance = DistanceOf(contact);
      const uint64_t next = order_[std::min(FirstPlaceAt(distance), kCapacity - 1)];
      const bool is_known = (next == (distance | contact.host)) & ContactHandles::MayBeItsOwnHandle(contact);
      news |= static_cast<uint32_t>((distance <= next) & !is_known) << index;
    }
    for (const int index : IndexSet(news)) {
      if (is_acceptable(contacts.items[index])) Add(contacts.items[index]);
    }
  }

  void Add(const Contact& contact) {
    const uint64_t distance = DistanceOf(contact);
    int place = FirstPlaceAt(distance);
    for (; IsAt(place, distance); ++place) {
      const Id held = ContactAt(place).id;
      if (held == contact.id) return;
      if (IsCloser(contact.id, held, target_)) break;
    }
    if (place == kCapacity) return;
    if (order_.back() != kUnused) contacts_.Release(HandleAt(kCapacity - 1));
    std::copy_backward(order_.begin() + place, order_.end() - 1, order_.end());
    order_[place] = distance | contacts_.Hold(contact);
    unasked_ = WithGap(unasked_, place) | Only(place);
    asked_ = WithGap(asked_, place);
  }

  // Returns the closest node that has not been asked, and marks it as asked. Only the eight closest nodes that have not
  // failed are considered.
  std::optional<Contact> TakeNext() {
    if (unasked_ == 0) return std::nullopt;
    const int place = std::countr_zero(unasked_);
    if (HasEight(asked_ & Before(place))) return std::nullopt;
    unasked_ &= ~Only(place);
    asked_ |= Only(place);
    return ContactAt(place);
  }

  void NoteFailure(const Contact& contact) {
    const uint64_t distance = DistanceOf(contact);
    for (int place = FirstPlaceAt(distance); IsAt(place, distance); ++place) {
      if (ContactAt(place) == contact) asked_ &= ~Only(place);
    }
  }

  // Returns the closest nodes that have answered, the closest first. Call it only when no query is in flight.
  Contacts Result() const {
    Contacts result;
    for (const int place : IndexSet(asked_)) result.Add(ContactAt(place));
    return result;
  }

 private:
  using Places = uint32_t;  // A set of positions in `order_`, with one bit for each.

  // The capacity leaves eight nodes that answer even if half of all nodes are unreachable.
  static constexpr int kCapacity = 4 * kBucketSize;
  static constexpr uint64_t kHandleMask = UINT32_MAX;
  static constexpr uint64_t kUnused = UINT64_MAX;
  static_assert(kCapacity == 8 * sizeof(Places) && kCapacity <= ContactHandles::kCapacity);

  static Places Only(int place) { return Places{1} << place; }
  static Places Before(int place) { return Only(place) - 1; }
  static Places WithGap(Places places, int place) { return (places & Before(place)) | (places & ~Before(place)) << 1; }
  // On x86-64's baseline, std::popcount() is a call into a library.
  static bool HasEight(Places places) {
    for (uint32_t dropped = 0; dropped < kBucketSize - 1; ++dropped) places &= places - 1;
    return places != 0;
  }

  uint64_t DistanceOf(const Contact& contact) const { return (contact.id.key() ^ target_.key()) & ~kHandleMask; }
  bool IsAt(int place, uint64_t distance) const {
    return place < kCapacity && (order_[place] & ~kHandleMask) == distance && order_[place] != kUnused;
  }
  ContactHandles::Handle HandleAt(int place) const { return static_cast<ContactHandles::Handle>(order_[place]); }
  Contact ContactAt(int place) const { return contacts_[HandleAt(place)]; }

  // A branchless std::lower_bound(), because no processor can predict the branches of this search.
  int FirstPlaceAt(uint64_t distance) const {
    size_t place = 0;
#pragma GCC unroll 5
    for (size_t step = kCapacity / 2; step > 0; step /= 2) place += step & -size_t{order_[place + step - 1] < distance};
    return static_cast<int>(place + (order_[place] < distance ? 1 : 0));
  }

  Id target_;
  Places unasked_ = 0;
  Places asked_ = 0;  // The nodes that have been asked and have not failed.
  ContactHandles contacts_;
  // Sorted with the closest first. Each element has the leading bits of a distance in its high half, and a contact's
  // handle in its low half.
  std::array<uint64_t, kCapacity> order_;
};

}  // namespace kademlia
