#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "analysis/timeline/entry.h"
#include "runtime_core/scenario/scenario.pb.h"
#include "runtime_core/trace/header.pb.h"

namespace manyways {

// Fits the CPU costs of messages to a trace from sockets. Every so often, such a trace has the time for which its
// process has been busy. Each interval between two of those is one equation: its busy time is the sum of the prices of
// its messages and bytes. Whatever else the process does, such as running timers, is thereby charged to the messages.
class CpuMeter {
 public:
  explicit CpuMeter(const trace::Header& header);

  // Takes an event of one of the header's members.
  void Take(const TraceEntry& event);

  // Returns the prices that explain the intervals best, none of them negative. Without an interval, there are none.
  std::vector<config::CpuCost> Fit() const;
  // The greatest share of its time for which a process was busy.
  double MostLoad() const;

 private:
  // What has a price: the messages of one type, or the bytes of all types, that a role receives or sends.
  struct Item {
    friend auto operator<=>(const Item&, const Item&) = default;

    uint32_t role;
    bool is_sent;
    bool is_bytes;
    uint32_t type;  // Zero for bytes, and for the types that a scenario cannot name.
  };
  using Amounts = std::map<Item, double>;

  struct Process {
    std::optional<std::pair<Time, Duration>> noted;  // When the current interval began, and the busy time until then.
    Amounts amounts;
    Duration measured{};
    Duration busy{};
  };

  void Count(uint32_t role, bool is_sent, uint32_t type, uint64_t bytes, Amounts& amounts) const;
  void AddEquation(const Amounts& amounts, double seconds);
  Amounts Solve() const;

  const trace::Header& header_;
  std::vector<uint32_t> role_of_;
  std::map<uint32_t, const trace::Header::Type*> named_types_;
  std::set<uint32_t> received_types_;
  std::map<uint32_t, Process> processes_;

  // The normal equations of the least-squares problem.
  std::map<Item, Amounts> products_;
  Amounts weighted_seconds_;
  double seconds_ = 0;
  double messages_ = 0;
};

}  // namespace manyways
