#include "protocols/raft/store_copy.h"

#include <algorithm>
#include <iterator>

namespace raft {
namespace {

// This equals the leader's limit on uncommitted batches, so that a copy to the disk catches up with the changes.
constexpr size_t kMaxChangedBytesInAPart = 64 << 20;

}  // namespace

StoreCopy::StoreCopy(Store& store) : store_(store) { store_.copies_.push_back(this); }

StoreCopy::~StoreCopy() { std::erase(store_.copies_, this); }

template <typename Key>
template <typename Map, typename Put>
bool StoreCopy::Walk<Key>::Step(const Map& map, size_t& room, Put put) {
  for (size_t bytes = 0; bytes < kMaxChangedBytesInAPart && !changed.empty();) {
    const auto found = map.find(*changed.begin());
    bytes += Store::kBytesForAnItem + put(*changed.begin(), found != map.end() ? &found->second : nullptr);
    changed.erase(changed.begin());
  }
  if (!is_at_end) {
    auto next = passed ? map.upper_bound(*passed) : map.begin();
    for (; next != map.end() && room > 0; ++next) {
      room -= std::min(room, Store::kBytesForAnItem + put(next->first, &next->second));
    }
    if (next != map.begin()) passed = std::prev(next)->first;
    is_at_end = next == map.end();
  }
  return is_at_end && changed.empty();
}

Snapshot StoreCopy::NextPart(uint64_t index, uint64_t term) {
  Snapshot part;
  size_t room = kPartWeight;
  const bool has_all_pairs = pairs_.Step(store_.values_, room, [&](const std::string& key, const std::string* value) {
    AddPair(part, key, value);
    return key.size() + (value != nullptr ? value->size() : 0);
  });
  const bool has_all_sessions = sessions_.Step(store_.sessions_, room, [&](uint64_t id, const Snapshot::Session* kept) {
    Snapshot::Session& session = *part.add_sessions();
    if (kept != nullptr) session = *kept;
    session.set_id(id);
    session.set_is_forgotten(kept == nullptr);
    return session.last().value().size();
  });
  if (has_all_pairs && has_all_sessions) {
    part.set_index(index);
    part.set_term(term);
    if (store_.configuration()) *part.mutable_configuration() = *store_.configuration();
  }
  return part;
}

}  // namespace raft
