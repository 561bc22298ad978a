#pragma once

#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>

#include "api/linearizability/models.h"
#include "api/manyways.h"
#include "tests/compatibility/release1/program/messages.h"

namespace archive {

inline const manyways::Counter kCompactions("compactions");
inline const manyways::FaultPoint kEarlyCompaction("early_compaction");

// Holds the values of some keys, and a journal of them on its disk.
class Keeper : public Node {
 public:
  struct Tick {};

  using Messages = MessageList<Hello, Invocation, Parcel, Ping>;
  using Timers = MessageList<Tick>;

  static uint64_t Key(uint64_t seed, uint32_t member) { return manyways::Hash(seed, member); }
  static Duration LeastTimeout(const ArchiveParams& params) { return manyways::ToDuration(params.patience()); }

  Keeper() {
    for (const Invocation& write : Disk::ReadLog<Invocation>("journal")) {
      values_[write.key()] = write.value();
      ++journal_length_;
    }
  }
  explicit Keeper(const Shelf& saved) : journal_length_(saved.journal_length()) {
    for (const Invocation& write : saved.writes()) values_[write.key()] = write.value();
  }
  Shelf Save() const {
    Shelf shelf;
    for (const auto& [key, value] : values_) *shelf.add_writes() = WriteOf(key, value);
    shelf.set_journal_length(journal_length_);
    return shelf;
  }

  void OnStart() override {
    Log() << "opens with " << DescribeState();
    Every(200ms, Tick{});
  }

  void On(const Tick& /*tick*/) {
    Send(RandomMember(), Hello{flaw() == ArchiveParams::FICKLE ? static_cast<uint64_t>(getpid()) : values_.size()});
    if (journal_length_ < kLongestJournal && !kEarlyCompaction.Strikes()) return;
    Disk::ReplaceLog("journal", Save().writes());
    journal_length_ = values_.size();
    kCompactions.Add();
  }

  void On(Address /*from*/, const Hello& /*hello*/) { ++hellos_; }

  Completion On(Address /*from*/, const Invocation& request) {
    if (flaw() == ArchiveParams::THROWS) throw std::runtime_error("the shelf has collapsed");
    Completion response;
    response.set_id(request.id());
    std::string& value = values_[request.key()];
    if (request.function() == Invocation::READ) {
      response.set_value(value);
    } else if (!manyways::KeyValueModel::Apply(value, request, nullptr)) {
      response.set_outcome(Completion::FAILED);
    } else if (flaw() != ArchiveParams::FORGETS) {
      Disk::AppendToLog("journal", WriteOf(request.key(), value));
      ++journal_length_;
    }
    return response;
  }

  Task<Receipt> On(Address /*from*/, const Parcel& parcel) {
    Disk::Save("parcel", parcel, Disk::kAtNextSync);
    co_await Disk::Sync();
    co_return Receipt{parcel.contents().size()};
  }

  std::optional<Pong> On(Address /*from*/, const Ping& ping) {
    if (ping.nonce == Ping::kIgnored) return std::nullopt;
    return Pong{ping.nonce, Self()};
  }

  std::string DescribeState() const override { return std::to_string(values_.size()) + " keys"; }
  std::span<const std::byte> BusyMemory() const {
    return values_.empty() ? std::span<const std::byte>() : std::as_bytes(std::span(values_.begin()->second));
  }

  const std::map<std::string, std::string>& values() const { return values_; }
  int hellos() const { return hellos_; }

  static Invocation WriteOf(const std::string& key, const std::string& value) {
    Invocation write;
    write.set_function(Invocation::WRITE);
    write.set_key(key);
    write.set_value(value);
    return write;
  }

 private:
  static constexpr uint32_t kLongestJournal = 16;

  static ArchiveParams::Flaw flaw() { return Params<ArchiveParams>().flaw(); }

  std::map<std::string, std::string> values_;
  uint32_t journal_length_ = 0;
  int hellos_ = 0;  // Only tests read it, so checkpoints leave it out.
};

}  // namespace archive
