#include "protocols/raft/entry_log.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>

#include "protocols/raft/facts.h"

namespace raft {
namespace {

using manyways::Disk;

// Put() only appends to this file. When the file is read, a record replaces the earlier records from its index on.
constexpr std::string_view kFile = "log";

constexpr size_t kBytesForAnEntry = 256;

}  // namespace

EntryLog::EntryLog(uint64_t base, uint64_t base_term) {
  for (Entry& entry : Disk::ReadLog<Entry>(kFile)) {
    if (entries_.empty()) base_ = entry.index() - 1;
    entries_.resize(entry.index() - base_ - 1);
    growth_ += kBytesForAnEntry + entry.ByteSizeLong();
    entries_.push_back(std::move(entry));
  }
  if (base_ > base) {
    throw manyways::DamagedFile("file \"snapshot\": it ends with entry " + std::to_string(base) +
                                ", but the log begins after entry " + std::to_string(base_));
  }
  // The server may have crashed between saving the snapshot and compacting the log.
  if (!entries_.empty() && base_ < base) Compact(base, base_term);
  base_ = base;
  base_term_ = base_term;
  FindConfiguration();
}

void EntryLog::Put(const Entry& entry, Disk::Durability durability) {
  if (entry.index() <= last_index()) manyways::Node::Publish(CutItsLog{});
  entries_.resize(entry.index() - base_ - 1);
  if (configuration_index_ >= entry.index()) FindConfiguration();
  if (entry.has_configuration()) configuration_index_ = entry.index();
  const uint64_t hash = std::hash<std::string>()(entry.has_configuration() ? entry.configuration().SerializeAsString()
                                                                           : entry.command().SerializeAsString());
  manyways::Node::Publish(Logged{entry.index(), entry.term(), last_term(), hash});
  entries_.push_back(entry);
  growth_ += kBytesForAnEntry + entry.ByteSizeLong();
  Disk::AppendToLog(kFile, entry, durability);
}

std::deque<Entry> EntryLog::Compact(uint64_t index, uint64_t term) {
  const bool follows = index <= last_index() && TermAt(index) == term;
  const auto staying = static_cast<ptrdiff_t>(follows ? last_index() - index : 0);
  std::deque<Entry> others = std::exchange(entries_, {});
  std::move(others.end() - staying, others.end(), std::back_inserter(entries_));
  base_ = index;
  base_term_ = term;
  growth_ = 0;
  FindConfiguration();
  Disk::ReplaceLog(kFile, entries_, Disk::kAtNextSync);
  return others;
}

void EntryLog::FindConfiguration() {
  const auto last = std::find_if(entries_.rbegin(), entries_.rend(), std::mem_fn(&Entry::has_configuration));
  configuration_index_ = last != entries_.rend() ? last->index() : 0;
}

}  // namespace raft
