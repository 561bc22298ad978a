#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "protocols/kademlia/index_set.h"
#include "protocols/kademlia/messages.h"

namespace kademlia {

// Lets four bytes stand for a contact. The handle of a contact that follows from the seed is its member's number, and
// needs no storage. Any other contact is stored here.
class ContactHandles {
 public:
  using Handle = uint32_t;  // Never UINT32_MAX.

  // The most contacts that may be held at once.
  static constexpr int kCapacity = 32;

  explicit ContactHandles(uint64_t seed) : seed_(seed) {}

  // Returns whether the contact's handle is its `host`, provided that its id follows from the seed.
  static bool MayBeItsOwnHandle(const Contact& contact) { return (contact.port | contact.host / kFirstStored) == 0; }

  Handle Hold(const Contact& contact) {
    return MayBeItsOwnHandle(contact) && contact.FollowsFrom(seed_) ? contact.host : Store(contact);
  }
  void Release(Handle handle) {
    if (handle >= kFirstStored) stored_->used.Remove(static_cast<int>(handle - kFirstStored));
  }
  Contact operator[](Handle handle) const {
    return handle < kFirstStored ? Contact::OfMember(seed_, handle) : stored_->contacts[handle - kFirstStored];
  }

 private:
  struct Stored {
    IndexSet used;
    std::array<Contact, kCapacity> contacts;
  };

  static constexpr Handle kFirstStored = Handle{1} << 31;

  [[gnu::noinline]] Handle Store(const Contact& contact) {
    if (stored_ == nullptr) stored_ = std::make_unique<Stored>();
    const int index = stored_->used.FirstAbsent();
    stored_->used.Add(index);
    stored_->contacts[index] = contact;
    return kFirstStored + index;
  }

  uint64_t seed_;
  std::unique_ptr<Stored> stored_;
};

}  // namespace kademlia
