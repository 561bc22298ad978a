#include "analysis/timeline/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <set>
#include <unordered_map>

#include "analysis/timeline/causal_merge.h"
#include "analysis/timeline/cpu_meter.h"
#include "analysis/timeline/delay_meter.h"
#include "analysis/timeline/loss_meter.h"
#include "runtime_core/observing/time_series.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

using Kind = TraceRecord::Kind;

constexpr uint32_t kMostSites = 256;

void PlaceMembers(const trace::Header& header, Survey& survey) {
  const uint32_t members = CountMembers(header);
  const bool by_parts = members > kMostSites && static_cast<uint32_t>(header.parts_size()) == members;
  std::map<uint32_t, uint32_t> site_of_part;
  for (uint32_t member = 0; member < members; ++member) {
    const auto next = static_cast<uint32_t>(site_of_part.size());
    const uint32_t place =
        by_parts ? site_of_part.try_emplace(header.parts(static_cast<int>(member)), next).first->second : member;
    survey.sites = std::max(survey.sites, survey.site_of.emplace_back(place % kMostSites) + 1);
  }
}

class Surveyor {
 public:
  explicit Surveyor(const trace::Header& header)
      : has_real_processes_(header.runtime() == "net"),
        names_(header),
        delays_(has_real_processes_, survey_),
        cpu_(header) {
    PlaceMembers(header, survey_);
    members_.resize(survey_.site_of.size());
  }

  void Take(const TraceEntry& entry) {
    const TraceRecord& record = entry.record;
    survey_.end = record.clock;
    while (!sends_.empty() &&
           (sends_.front().has_arrived || record.clock - sends_.front().stamp.clock > Survey::kLongestDelay)) {
      Settle();
    }
    if (entry.is(Kind::kGap) || entry.is(Kind::kDeath) || entry.is(Kind::kEnd)) return EndRecordingOf(entry);
    if (!entry.is_event() || record.member >= members_.size()) return;
    if (entry.event == 1) survey_.begin = record.clock;
    if (!entry.outcome) died_in_handler_[entry.process] = entry.event;
    NoteLife(entry);
    NoteTraffic(entry);
    cpu_.Take(entry);
  }

  Survey Conclude() {
    while (!sends_.empty()) Settle();
    delays_.Flush();
    losses_.Conclude(survey_);
    survey_.cpu_costs = cpu_.Fit();
    survey_.most_cpu_load = cpu_.MostLoad();
    for (const Survey::Life& life : last_stops_) {
      if (life.time < survey_.closing()) survey_.lives.push_back(life);
    }
    std::ranges::stable_sort(survey_.lives, {},
                             [](const Survey::Life& life) { return std::pair(life.time, life.event); });
    return std::move(survey_);
  }

 private:
  struct Member {
    bool is_in_sight() const { return !up_intervals.empty() && up_intervals.back().second == Time::max(); }

    // The periods in which the member was up and its receipts were recorded.
    std::vector<std::pair<Time, Time>> up_intervals;
    uint32_t process = 0;
    // The pending sync that is being timed, or zero. Only a sync that began on an idle disk is timed.
    uint64_t sync = 0;
    uint64_t last_sync = 0;
    uint64_t synced = 0;
    Time sync_began;
  };

  struct Send {
    uint64_t name;
    uint32_t from;
    uint32_t to;
    DelayMeter::Stamp stamp;
    bool has_arrived = false;
  };

  Survey::Way WayOf(const Send& send) const { return {survey_.site_of[send.from], survey_.site_of[send.to]}; }

  void NoteLife(const TraceEntry& event) {
    const TraceRecord& input = event.record;
    Member& member = members_[input.member];
    if (!member.is_in_sight()) {
      member.up_intervals.emplace_back(input.clock, Time::max());
      hosted_[member.process = event.process].insert(input.member);
    }
    if (!event.is(Kind::kStart) && !event.is(Kind::kCrash)) return;
    survey_.lives.push_back({input.clock, event.event, input.member, event.is(Kind::kStart)});
    member.sync = member.last_sync = member.synced = 0;
    if (event.is(Kind::kCrash)) member.up_intervals.back().second = input.clock;
  }

  // Handles a gap, death or end, after which the receipts of the process's members are no longer recorded.
  void EndRecordingOf(const TraceEntry& entry) {
    // The gap shows that the host continued after this process, so its nodes did not stay down.
    if (entry.is(Kind::kGap))
      std::erase_if(last_stops_,
                    [&](const Survey::Life& life) { return members_[life.member].process == entry.process; });
    if (entry.is_hosts_last && died_in_handler_.contains(entry.process)) {
      survey_.fatal_event = std::min(survey_.fatal_event, died_in_handler_[entry.process]);
    }
    for (const uint32_t number : std::exchange(hosted_[entry.process], {})) {
      Member& member = members_[number];
      if (!member.is_in_sight() || member.process != entry.process) continue;
      member.up_intervals.back().second = entry.record.clock;
      if (entry.is(Kind::kGap) || !has_real_processes_) continue;
      (entry.is_hosts_last ? last_stops_ : survey_.lives)
          .push_back({entry.record.clock, entry.event, number, false, died_in_handler_.contains(entry.process)});
    }
  }

  void NoteTraffic(const TraceEntry& event) {
    const TraceRecord& input = event.record;
    const DelayMeter::Stamp stamp{event.process, input.now, input.clock};
    Member& member = members_[input.member];
    if (event.is(Kind::kMessage)) {
      if (const auto found = unsettled_.extract(names_.OfReceipt(event))) {
        Send& send = sends_[found.mapped() - settled_];
        send.has_arrived = true;
        longest_delay_ = std::max(longest_delay_, input.clock - send.stamp.clock);
        delays_.Add(WayOf(send), send.stamp, stamp);
      }
    }
    if (event.is(Kind::kSynced)) {
      member.synced = input.count;
      if (std::exchange(member.sync, 0) != 0) survey_.sync_times.Add(input.now - member.sync_began);
    }
    ForEachOutput(event.outputs, [&](const Output& output) {
      if (output.kind == Output::Kind::kSync && std::exchange(member.last_sync, output.count) == member.synced) {
        member.sync = output.count;
        member.sync_began = input.now;
      }
      if (!output.departs() || output.reliable || !output.to.is_member() || output.to.member() >= members_.size())
        return;
      const uint64_t name = names_.OfSend(input.member, output);
      // If two datagrams have the same identifier, a receipt could belong to either, so the earlier one is not counted
      // as lost.
      const auto [entry, is_new] = unsettled_.try_emplace(name);
      if (!is_new) sends_[entry->second - settled_].has_arrived = true;
      entry->second = settled_ + sends_.size();
      sends_.push_back({name, input.member, output.to.member(), stamp});
    });
  }

  // Removes the oldest pending send, and passes it to the loss meter if its outcome is known.
  void Settle() {
    const Send& send = sends_.front();
    if (!send.has_arrived) unsettled_.erase(send.name);
    if (send.has_arrived || WouldHaveBeenSeen(send)) losses_.Add(WayOf(send), send.stamp.clock, send.has_arrived);
    sends_.pop_front();
    ++settled_;
  }

  // Returns whether the receiver was up and recorded for long enough that an arrival would be in the trace.
  bool WouldHaveBeenSeen(const Send& send) const {
    const auto& up_intervals = members_[send.to].up_intervals;
    const auto later = std::ranges::upper_bound(up_intervals, send.stamp.clock, {}, &std::pair<Time, Time>::first);
    return later != up_intervals.begin() && std::prev(later)->second - send.stamp.clock > longest_delay_;
  }

  Survey survey_;
  bool has_real_processes_;
  MessageIds names_;
  DelayMeter delays_;
  LossMeter losses_;
  CpuMeter cpu_;
  std::vector<Member> members_;
  std::map<uint32_t, std::set<uint32_t>> hosted_;  // The members of each process.
  std::map<uint32_t, uint64_t> died_in_handler_;   // By process: the event in whose handler it died.
  std::vector<Survey::Life> last_stops_;
  std::deque<Send> sends_;
  uint64_t settled_ = 0;
  std::unordered_map<uint64_t, uint64_t> unsettled_;  // Maps a message's identifier to its index among all sends.
  Duration longest_delay_{};
};

}  // namespace

void Sample::Add(Duration value) {
  const uint64_t place = Hash(0, seen_) % (seen_ + 1);
  if (seen_++ < most_) return values_.push_back(value);
  if (place < most_) values_[place] = value;
}

Duration Sample::Quantile(double share) const {
  std::vector<Duration> sorted = values_;
  std::ranges::sort(sorted);
  return sorted[static_cast<size_t>(share * static_cast<double>(sorted.size() - 1))];
}

Survey SurveyTrace(const TraceFolder& traces) {
  Surveyor surveyor(traces.header());
  CausalMerge merge(traces);
  while (const TraceEntry* const entry = merge.Next()) surveyor.Take(*entry);
  return surveyor.Conclude();
}

std::vector<stats::FaultInterval> FaultIntervalsOfOutages(const Survey& survey) {
  std::vector<std::vector<uint32_t>> members_of(survey.sites);
  for (uint32_t member = 0; member < survey.site_of.size(); ++member)
    members_of[survey.site_of[member]].push_back(member);
  std::vector<stats::FaultInterval> fault_intervals;
  for (const Survey::Outage& outage : survey.outages) {
    const std::vector<uint32_t>& senders = members_of[outage.way.first];
    const std::vector<uint32_t>& receivers = members_of[outage.way.second];
    stats::FaultInterval& interval = fault_intervals.emplace_back();
    // The numbers count down from the maximum, so that they do not collide with those of planned faults.
    interval.set_fault(static_cast<uint32_t>(UINT32_MAX - fault_intervals.size()));
    interval.set_kind("outage");
    interval.set_description(fmt::format("outage: {} datagrams in a row to #{}{} were lost", outage.lost,
                                         receivers.front(), receivers.size() > 1 ? " and others" : ""));
    interval.set_begin(outage.begin.time_since_epoch().count());
    interval.set_end(outage.end.time_since_epoch().count());
    interval.set_victims(senders.size());
    interval.mutable_first_victims()->Assign(
        senders.begin(), senders.begin() + std::min<ptrdiff_t>(std::ssize(senders), kMaxNamedVictims));
  }
  return fault_intervals;
}

}  // namespace manyways
