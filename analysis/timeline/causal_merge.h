#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analysis/timeline/entry.h"
#include "analysis/timeline/host_reader.h"
#include "analysis/timeline/send_tracker.h"
#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// Merges the trace entries of all hosts into one timeline on which every message is sent before it is received. The
// order, and therefore each event's number, depends only on the trace files. A copy of a CausalMerge continues reading
// independently of the original.
//
// In a simulation's trace, the simulated clock already defines this order. In a trace from real sockets, each process's
// time is shifted by the amount that its causal clock has run ahead of it. This aligns all hosts with the one whose
// wall clock is furthest ahead. Shifting is not always enough, because a restarted process forgets the causal clock and
// a codec's datagrams do not carry it. So a receipt is also held back until its send has been merged, for as long as
// the sender's trace may still contain that send. If the send is missing and the sender's process has stopped, the
// sender's trace must be incomplete, and a gap entry is inserted before the receipt.
//
// A chain of causes may also pass through a lost part of the trace, and then only the causal clock shows it. So an
// event that follows a gap, or whose send is missing, is held back until all entries with an earlier causal clock have
// been merged.
class CausalMerge {
 public:
  struct Process {
    std::string host;
    std::string build_id;
    const trace::Header* header = nullptr;  // Valid for as long as the traces exist.
    Duration origin{};                      // The process's time zero on the timeline, by its wall clock.
    Duration first_clock{};                 // The causal clock of its first input.
    Duration lead{};                        // How far its wall clock seems to lag. This is added to `origin`.
  };

  explicit CausalMerge(const TraceFolder& traces);

  // Returns the next entry, or null at the end. The entry's `record.clock` is its time on the merged timeline. An event
  // stays valid until Next() returns another event. Any other entry stays valid until the next call.
  const TraceEntry* Next();
  // Returns whether Next() will return an entry that is not an event.
  bool IsBetweenEvents() const { return chosen_ && (!HeadOf(*chosen_).is_event() || lacking_); }
  // Returns the clock of the entry that Next() will return, or Time::max() at the end.
  Time next_clock() const { return chosen_ ? ClockFor(lanes_[*chosen_]) : Time::max(); }
  // Returns the event that Next() returned most recently, or null before the first event.
  const TraceEntry* last_event() const { return events_ > 0 ? &entries_[event_slot_] : nullptr; }

  const std::vector<Process>& processes() const { return processes_; }

 private:
  // The reading state of one host's trace.
  struct Lane {
    HostReader reader;
    uint32_t end_process;  // One past the index of the host's last process.
    size_t slot;           // The index in `entries_` of the lane's next entry.
    bool has_next = false;
    Time due = {};       // The next entry's time on the timeline, unless it is held back.
    Time recorded = {};  // The next entry's causal clock plus its process's origin.
    // The process of the last entry that had a time.
    std::optional<uint32_t> timed_process = std::nullopt;
    // Set if the last merged entry was a process's end or death.
    std::optional<uint32_t> stopped_process = std::nullopt;
    bool has_had_gap = false;
    bool follows_gap = false;  // True if no event has been merged since the last gap.
  };

  const TraceEntry& HeadOf(size_t lane) const { return entries_[lanes_[lane].slot]; }
  Time ClockFor(const Lane& lane) const;
  void Advance(size_t index);
  void Choose();
  bool IsLater(size_t lane, size_t other) const;
  void PlaceMembersOf(size_t index);
  // Returns the lane of the host that ran the sender of the lane's next entry, which must be a receipt from a member.
  // Returns nullopt if no such host has a trace.
  std::optional<size_t> LaneOfSender(size_t index) const;
  // Returns whether the lane's next entry is a receipt from another host whose send has not been merged yet.
  bool LacksSend(size_t index) const;
  // If LacksSend(index), returns the sender's lane. Returns nullopt otherwise, or if the sender's host has no trace.
  std::optional<size_t> LaneOfMissingSend(size_t index) const;
  bool IsWaiting(size_t index) const { return WaitsForSend(index) || WaitsForLostCauses(index); }
  bool WaitsForSend(size_t index) const;
  bool WaitsForLostCauses(size_t index) const;
  // Returns whether a later process of the lane's host begins with a causal clock earlier than `clock`.
  bool RestartsBefore(const Lane& lane, Time clock) const;
  // Returns a gap entry which reports that the trace of lane `lacking_` is missing a send.
  const TraceEntry* EmitMissingSendGap();

  std::vector<Process> processes_;
  std::vector<Lane> lanes_;
  // For each member, the lanes of the processes that ran it, by the causal clock of their first input. Empty unless
  // `ledger_` is set.
  std::vector<std::map<Time, size_t>> lanes_of_;
  bool has_real_clocks_;
  std::optional<SendTracker> ledger_;  // Set only for a run on sockets with several hosts.
  MessageIds names_;
  std::vector<size_t> queue_;  // A heap of the lanes that have a next entry, except the chosen lane.
  std::optional<size_t> chosen_;
  std::optional<size_t> lacking_;    // The lane whose trace is missing the send of the chosen entry.
  std::vector<TraceEntry> entries_;  // Lanes and results swap slots here, so no entry is copied.
  size_t event_slot_ = 0;
  size_t other_slot_ = 1;
  uint64_t events_ = 0;
  Time clock_;
};

}  // namespace manyways
