#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "protocols/raft/garbage.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

// The size limit for an operation's key and values together, and for a stored value. Both then fit into a datagram.
inline constexpr size_t kMostBytes = 1000;

inline bool IsTooLarge(const manyways::Invocation& operation) {
  return operation.key().size() + operation.value().size() + operation.expected().size() > kMostBytes;
}

// Adds a key to a part of a snapshot. `value` is null if the key has been removed.
void AddPair(Snapshot& part, const std::string& key, const std::string* value);

class StoreCopy;

// The replicated state machine. It holds the values, and the result of each session's last operation, so that an
// operation that is retried is applied only once. It also holds the last configuration that was applied, which thereby
// gets into every snapshot.
class Store {
 public:
  Store() = default;
  explicit Store(const Snapshot& snapshot) { Merge(snapshot); }

  Answer Apply(const Command& command, uint64_t index);
  void WriteTo(Snapshot& snapshot) const;
  // Merges the next part of a snapshot into the store.
  void Merge(const Snapshot& part);
  // Moves the contents to `garbage`, which frees them gradually, and leaves the store empty.
  void ThrowInto(Garbage& garbage);

  // Returns null if the key is absent. Redis's commands can store an empty value, which is not the same.
  const std::string* Find(const std::string& key) const;
  size_t key_count() const { return values_.size(); }
  // Only the application of a command may call these three. Append() returns the value's new size, and Remove() whether
  // the key was present.
  void Put(const std::string& key, const std::string& value);
  size_t Append(const std::string& key, const std::string& suffix);
  bool Remove(const std::string& key);

  // It is empty if the voters have never changed.
  const std::optional<Configuration>& configuration() const { return configuration_; }
  void set_configuration(const Configuration& configuration) { configuration_ = configuration; }

  // Returns roughly how much memory the store takes, which is also a measure of the cost of copying it.
  uint64_t weight() const { return bytes_ + kBytesForAnItem * (values_.size() + sessions_.size()); }

 private:
  friend class StoreCopy;

  static constexpr size_t kBytesForAnItem = 64;

  manyways::Completion Run(const manyways::Invocation& operation);
  // Returns the value for the caller to change. An absent key is added with an empty value.
  std::string& Touch(const std::string& key);
  void OpenSession(uint64_t index);
  void NoteChangeOf(uint64_t session);

  std::map<std::string, std::string> values_;
  std::map<uint64_t, Snapshot::Session> sessions_;  // Keyed by session id.
  uint64_t bytes_ = 0;                              // The total size of the keys and values.
  std::vector<StoreCopy*> copies_;                  // The copies that are in progress.
  std::optional<Configuration> configuration_;
};

}  // namespace raft
