#include "protocols/kademlia/buckets.h"

#include <utility>

namespace kademlia {

Buckets::Buckets(uint64_t seed) : Buckets(seed, 1, Form::kSmallMembers) {}

Buckets::Buckets(uint64_t seed, int size, Form form) : size_(static_cast<uint8_t>(size)), form_(form) {
  const size_t extra = form == Form::kContacts ? sizeof(Contact) : form == Form::kMembers ? 1 : 0;
  block_ = std::make_unique<std::byte[]>(EndOfBuckets() + extra * size * kBucketSize);
  *At<uint64_t>(0) = seed;
  for (int bucket = 0; bucket < size; ++bucket) Clear(bucket);
}

void Buckets::Reshape(int size, Form form) {
  Buckets reshaped(seed(), size, form);
  for (int bucket = 0; bucket < size_; ++bucket) {
    reshaped.BucketAt(bucket) = BucketAt(bucket);
    if (form == Form::kSmallMembers) continue;
    for (const int place : Used(bucket)) reshaped.Put(bucket, place, ContactAt(bucket, place), StatusAt(bucket, place));
  }
  *this = std::move(reshaped);
}

void Buckets::Put(int bucket, int place, const Contact& contact, Status status) {
  const auto top = static_cast<uint8_t>(contact.host >> 24);
  const Form needed = !contact.FollowsFrom(seed()) ? Form::kContacts : top != 0 ? Form::kMembers : Form::kSmallMembers;
  if (needed > form_) Reshape(size_, needed);
  if (form_ == Form::kContacts) Extra<Contact>(bucket, place) = contact;
  if (form_ == Form::kMembers) Extra<uint8_t>(bucket, place) = top;
  BucketAt(bucket).high_hosts[place] = static_cast<uint8_t>(contact.host >> 16);
  BucketAt(bucket).low_hosts[place] = static_cast<uint16_t>(contact.host);
  SetStatus(bucket, place, status);
}

bool Buckets::Holds(int bucket, int place, const Contact& contact) const { return ContactAt(bucket, place) == contact; }

int Buckets::FindId(int bucket, const Contact& contact) const {
  if (form_ != Form::kContacts && contact.FollowsFrom(seed())) return Find(bucket, contact);
  for (const int place : Used(bucket)) {
    if (ContactAt(bucket, place).id == contact.id) return place;
  }
  return kNowhere;
}

std::array<uint64_t, kBucketSize> Buckets::Remoteness(int bucket, const Id& target) const {
  std::array<uint64_t, kBucketSize> remoteness = {};
  if (form_ != Form::kContacts) {
    // The ids of two members differ within their keys.
    for (int place = 0; place < int{kBucketSize}; ++place) {
      remoteness[place] = Id::KeyOfMember(seed(), MemberAt(bucket, place)) ^ target.key();
    }
    return remoteness;
  }
  for (const int place : Used(bucket)) {
    for (const int other : Used(bucket)) {
      remoteness[place] += IsCloser(Extra<Contact>(bucket, other).id, Extra<Contact>(bucket, place).id, target) ? 1 : 0;
    }
  }
  return remoteness;
}

}  // namespace kademlia
