#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "api/damaged_file.h"
#include "api/file_info.h"
#include "api/ids.h"
#include "api/internal/context.h"
#include "api/internal/payload.h"
#include "api/internal/stored_records.h"
#include "api/message.h"
#include "api/node.h"
#include "api/task.h"

namespace manyways {

// The files of the running node. They are the only state of a node that survives a crash.
//
// A write never blocks, and a read sees every earlier write. By default, every message that the node sends after a
// write is held back until that write is durable. This code therefore cannot grant a vote that a crash then loses:
//
//   Disk::Save("vote", vote);
//   Send(candidate, Granted{});
//
// A crash may keep or lose the writes that were not durable yet. The same rules hold in a simulation and in a real
// folder:
//
//   1. Replacing, truncating or removing a file is atomic, and survives only if every earlier write survives.
//   2. An append survives only if every earlier write to the same file survives. Writes to other files may be lost.
//   3. Any prefix of an append may survive. If the append creates the file, the file may survive empty.
//
// If the disk fails, or has lost data that was durable, the node stops. On sockets, its process ends.
//
// A file name consists of 1 to 100 letters, digits, '.', '_' and '-', and does not begin with '.'. Any other name makes
// the function throw std::invalid_argument.
class Disk {
 public:
  // When a write becomes durable. Every function that writes takes one of these values.
  enum class Durability : uint8_t {
    // The write starts a sync, and the node's later messages are held back until the sync is complete.
    kBeforeSending,
    // The write starts no sync and holds back no messages. It becomes durable with the next sync.
    kAtNextSync,
  };
  // Short for Durability::kBeforeSending. (GCC 12 crashes on `using enum` here.)
  static constexpr Durability kBeforeSending = Durability::kBeforeSending;
  // Short for Durability::kAtNextSync.
  static constexpr Durability kAtNextSync = Durability::kAtNextSync;

  // The most bytes that one read or write may transfer. A larger one throws std::length_error.
  static constexpr uint64_t kMaxBytesAtOnce = 1 << 30;

  Disk() = delete;

  // Files of plain bytes.

  // Returns up to `length` bytes of the file, starting at `offset`, or std::nullopt if there is no such file. A range
  // that extends past the end of the file is cut off there.
  static std::optional<std::string> Read(std::string_view file, uint64_t offset = 0, uint64_t length = UINT64_MAX) {
    return internal::CurrentNode().disk->Read(file, offset, length);
  }
  // Returns the names and sizes of all the node's files, sorted by name.
  static std::vector<FileInfo> List() { return internal::CurrentNode().disk->List(); }

  // Appends `bytes` to the file, and creates the file if it does not exist.
  static void Append(std::string_view file, std::string_view bytes, Durability durability = kBeforeSending) {
    Write({internal::DiskWrite::Kind::kAppend, file, bytes}, durability);
  }
  // Atomically replaces the contents of the file with `bytes`, and creates the file if it does not exist.
  static void Replace(std::string_view file, std::string_view bytes, Durability durability = kBeforeSending) {
    Write({internal::DiskWrite::Kind::kReplace, file, bytes}, durability);
  }
  // Shortens the file to `size` bytes. Nothing changes if the file does not exist or is not longer than `size`.
  static void Truncate(std::string_view file, uint64_t size, Durability durability = kBeforeSending) {
    Write({internal::DiskWrite::Kind::kTruncate, file, {}, size}, durability);
  }
  // Removes the file. Nothing changes if the file does not exist.
  static void Remove(std::string_view file, Durability durability = kBeforeSending) {
    Write({internal::DiskWrite::Kind::kRemove, file, {}}, durability);
  }

  // Files of messages, which are stored as records with checksums.

  // Atomically replaces the contents of the file with one message. If the message could not be read back (see the
  // Message concept), throws std::invalid_argument and writes nothing.
  template <Message M>
  static void Save(std::string_view file, const M& message, Durability durability = kBeforeSending) {
    Replace(file, internal::AsRecord(internal::Encode(message).payload()), durability);
  }
  // Returns the message that Save() wrote, or std::nullopt if the file does not exist or is empty. Throws DamagedFile
  // if the file is damaged or holds another type of message.
  template <Message M>
  static std::optional<M> Load(std::string_view file) {
    std::vector<M> records = ReadRecords<M>(file, internal::TornTail::kIsDamage);
    return records.empty() ? std::nullopt : std::optional(std::move(records.back()));
  }

  // Returns all messages of a log in the order in which they were written. A missing file is an empty log. If a crash
  // has torn the last record, this function truncates the file to remove that record, so call it in each life before
  // the first AppendToLog(). Throws DamagedFile if an earlier record is damaged, or if the file holds another type of
  // message.
  template <Message M>
  static std::vector<M> ReadLog(std::string_view file) {
    return ReadRecords<M>(file, internal::TornTail::kIsCutOff);
  }
  // Appends one message to a log, and creates the file if it does not exist. If the message could not be read back,
  // throws std::invalid_argument and writes nothing.
  template <Message M>
  static void AppendToLog(std::string_view file, const M& message, Durability durability = kBeforeSending) {
    Append(file, internal::AsRecord(internal::Encode(message).payload()), durability);
  }
  // Atomically replaces a log with `messages`, which is any range of messages. If one of them could not be read back,
  // throws std::invalid_argument and writes nothing.
  template <typename Messages>
  static void ReplaceLog(std::string_view file, const Messages& messages, Durability durability = kBeforeSending) {
    std::string bytes;
    for (const auto& message : messages) bytes += internal::AsRecord(internal::Encode(message).payload());
    Replace(file, bytes, durability);
  }

  // Syncing.

  // Starts a sync, and runs `action` once all writes so far are durable. The action is anything that Node::After()
  // accepts. Syncs complete in the order in which they began. Passing the returned id to Node::Cancel() cancels the
  // action, but not the sync.
  template <typename Action>
  static TimerId Sync(Action action) {
    return internal::CurrentNode().disk->Sync(Node::ToCallback(std::move(action)));
  }
  // Starts a sync when awaited, and suspends the task until all writes so far are durable:
  //
  //   co_await Disk::Sync();
  static internal::SyncAwaiter Sync() { return {}; }

 private:
  static void Write(const internal::DiskWrite& write, Durability durability) {
    internal::CurrentNode().disk->Write(write, durability == kBeforeSending);
  }

  template <Message M>
  static std::vector<M> ReadRecords(std::string_view file, internal::TornTail torn_tail) {
    std::vector<M> records;
    internal::ReadRecords(file, WireName<M>(), torn_tail,
                          [&](internal::Payload record) { return internal::Decode(record, records.emplace_back()); });
    return records;
  }
};

}  // namespace manyways
