#include "runtime_replay/replayer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "analysis/timeline/event_text.h"
#include "base/text/printable.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/trace/fault_interval.h"
#include "runtime_core/trace/header.h"
#include "runtime_replay/divergence.h"

namespace manyways {

using Kind = TraceRecord::Kind;

Replayer::Replayer(const RecordedRun& run, ReplayOptions options)
    : run_(run),
      options_(std::move(options)),
      roster_(run.MakeRoster(run.scenario(), run.header())),
      runtime_(*roster_, run.header(), arena_, options_.listener, run.previous()),
      observers_(*roster_, ObserverRunner::View::kAllNodes, options_.silent),
      merge_(run.traces()),
      observes_each_event_(!run.header().has_unordered_instants()),
      members_(roster_->members.size()) {
  if (options_.keeps_time_series) {
    runtime_.node_runtime().KeepTimeSeries(run.scenario().end());
    observers_.KeepTimeSeries();
  }
  report_.gaps = run.traces().gaps;
  report_.notices = run.Notices();
  for (const CausalMerge::Process& process : merge_.processes()) report_.processes.push_back({.host = process.host});
  for (uint32_t member = 0; member < members_.size(); ++member) {
    const auto may_have_it = [&](const std::string& host) { return run.traces().MayHaveRunOn(member, host); };
    if (!IsChosen(member) || std::ranges::any_of(run.traces().absent_hosts, may_have_it)) EndRecordingOf(member);
    // Otherwise the `eventually` properties would wait for ever for it to join.
    if (run.header().runtime() == "net" && HostOf(run.header(), member).empty()) {
      runtime_.context().journal.Add(clock_, member, Journal::Kind::kLost);
    }
  }
  TakeAllBetweenEvents();
  if (!runtime_.context().journal.empty()) observers_.Drain(runtime_.context().journal);
}

Replayer::Stepped Replayer::Step() {
  const TraceEntry* const event = merge_.Next();
  if (event == nullptr) return Stepped::kEnd;
  clock_ = event->record.clock;
  const size_t told_before = runtime_.context().journal.bytes().size();
  const std::optional<std::string> difference = Take(*event);
  event_journal_.Clear();
  if (!runtime_.context().journal.empty())
    event_journal_.Append(runtime_.context().journal.bytes().substr(told_before));
  if (difference) {
    report_.divergence = DescribeDivergence(run_, merge_, *difference, runtime_.context().recorder.outputs(),
                                            runtime_.context().recorder.output_bytes());
    return Stepped::kDivergence;
  }
  Observe();
  if (merge_.IsBetweenEvents()) {
    TakeAllBetweenEvents();
    Observe();
  }
  return Stepped::kEvent;
}

std::optional<std::string> Replayer::Take(const TraceEntry& event) {
  has_run_event_ = false;
  const uint32_t number = event.record.member;
  if (number >= members_.size()) return "the scenario has no such member";
  Member& member = members_[number];
  member.process = event.process;
  if (event.record.is_message() && event.record.from.is_member()) NoteSender(event.record.from.member());
  if (WillSkip(event)) {
    Skip(event);
    return std::nullopt;
  }
  if (std::exchange(member.is_unknown, false)) Tell(number, Journal::Kind::kLost);
  member.is_observed_up = !event.is(Kind::kCrash);

  runtime_.context().world = &RosterOf(event.process);
  if (event.is(Kind::kStart)) ChooseBuild(event);
  const uint64_t events_before = runtime_.context().counters.events();
  const uint64_t digest_before = runtime_.context().counters.digest();
  std::optional<std::string> difference = runtime_.Feed(event);
  report_.processes[event.process].events += runtime_.context().counters.events() - events_before;
  report_.processes[event.process].digest += runtime_.context().counters.digest() - digest_before;
  has_run_event_ = true;
  return difference;
}

// A host that joined a running cluster is in no header but its own, so only its messages show that its trace is
// missing.
void Replayer::NoteSender(uint32_t member) {
  if (member < members_.size() && members_[member].process != UINT32_MAX) return;
  if (run_.header().runtime() != "net" || !HostOf(run_.header(), member).empty()) return;
  if (!unrecorded_senders_.insert(member).second) return;
  report_.gaps.push_back(fmt::format("the host of member {} left no trace", member));
  if (member < members_.size()) EndRecordingOf(member);
}

const Roster& Replayer::RosterOf(uint32_t process) {
  rosters_by_process_.resize(merge_.processes().size());
  const Roster*& roster = rosters_by_process_[process];
  if (roster != nullptr) return *roster;
  const trace::Header& header = *merge_.processes()[process].header;
  if (&run_.ScenarioOf(header) == &run_.scenario() && header.endpoints() == run_.header().endpoints() &&
      std::ranges::equal(header.parts(), run_.header().parts())) {
    return *(roster = roster_.get());
  }
  return *(roster = moved_rosters_.emplace_back(run_.MakeRoster(run_.ScenarioOf(header), header)).get());
}

void Replayer::ChooseBuild(const TraceEntry& entry) {
  const trace::Header& process = *merge_.processes()[entry.process].header;
  runtime_.ChooseBuild(entry.record.member, run_.builds().IsForPrevious(entry, process) ? &process : nullptr);
}

bool Replayer::WillSkip(const TraceEntry& event) const {
  const uint32_t member = event.record.member;
  return member >= members_.size() || (IsUnknown(member) && (!event.is(Kind::kStart) || !IsChosen(member)));
}

void Replayer::Skip(const TraceEntry& event) {
  const uint32_t member = event.record.member;
  partial_processes_.insert(event.process);
  if (!IsChosen(member)) return;
  ++skipped_events_;
  skipped_members_.insert(member);
  if (event.is(Kind::kCrash)) Tell(member, Journal::Kind::kLost);
}

void Replayer::TakeAllBetweenEvents() {
  while (merge_.IsBetweenEvents() && merge_.next_clock() <= options_.until) {
    const TraceEntry& entry = *merge_.Next();
    clock_ = entry.record.clock;
    if (entry.is(Kind::kCheckpoint)) TakeCheckpoint(entry);
    if (entry.is(Kind::kFault) && runtime_.context().counters.time_series() != nullptr)
      runtime_.context().counters.time_series()->NoteFaultInterval(FaultIntervalOf(entry.Whole()));
    if (entry.is(Kind::kGap)) NoteGap(entry);
    if (entry.is(Kind::kDeath)) NoteDeath(entry);
    if (entry.is(Kind::kEnd)) NoteEnd(entry);
  }
}

void Replayer::TakeCheckpoint(const TraceEntry& entry) {
  const uint32_t number = entry.record.member;
  if (number >= members_.size() || !IsChosen(number)) return;
  Member& member = members_[number];
  if (!member.is_unknown && !options_.restores_always) return;
  if (!member.is_observed_up) Tell(number, Journal::Kind::kStart);
  runtime_.context().world = &RosterOf(entry.process);
  ChooseBuild(entry);
  const std::optional<std::string> problem = runtime_.Restore(entry, member.is_unknown);
  member.is_unknown = false;
  member.process = entry.process;
  if (!problem) return;
  EndRecordingOf(number);
  if (std::exchange(has_failed_to_restore_, true)) return;
  report_.gaps.push_back(fmt::format("the checkpoint of node #{} before event {} cannot be used: {}", number,
                                     entry.event + 1, Printable(*problem)));
}

void Replayer::NoteGap(const TraceEntry& gap) {
  report_.gaps.emplace_back(gap.bytes());
  partial_processes_.insert(gap.process);
  const std::string& host = merge_.processes()[gap.process].host;
  // A rank's header does not list its members, so rule out the members that were last seen on another rank.
  const bool others_are_known = run_.header().runtime() == "dist";
  for (uint32_t member = 0; member < members_.size(); ++member) {
    const uint32_t process = members_[member].process;
    if (others_are_known && process != gap.process && process != UINT32_MAX) continue;
    if (MayRunOn(*merge_.processes()[gap.process].header, member, host)) EndRecordingOf(member);
  }
}

// A process that is killed records no crashes, but observers must know that its nodes are gone.
void Replayer::NoteDeath(const TraceEntry& death) {
  report_.gaps.emplace_back(death.bytes());
  if (run_.header().runtime() == "net") ++deaths_;
  if (run_.header().runtime() != "net" || (death.is_hosts_last && clock_ >= options_.spares_from)) return;
  for (uint32_t member = 0; member < members_.size(); ++member) {
    if (members_[member].process != death.process || !IsChosen(member)) continue;
    Tell(member, Journal::Kind::kLost);
    runtime_.nodes()[member].running = false;
  }
}

void Replayer::NoteEnd(const TraceEntry& end) {
  const Summary::Replay::Process& replayed = report_.processes[end.process];
  has_an_end_ = true;
  has_only_whole_ends_ = has_only_whole_ends_ && end.record.type == 0;
  if (partial_processes_.contains(end.process)) return;
  if (end.record.count != replayed.events || end.record.hash != replayed.digest) {
    report_.gaps.push_back(fmt::format("host {}: its records do not add up to its totals", Printable(replayed.host)));
  }
}

void Replayer::EndRecordingOf(uint32_t member) {
  if (std::exchange(members_[member].is_unknown, true)) return;
  runtime_.nodes()[member].running = false;
  runtime_.context().journal.Add(clock_, member, Journal::Kind::kGap);
  if (options_.listener != nullptr) options_.listener->OnGap(member);
}

// Reports to the observers a start or a crash that is not an event of the trace.
void Replayer::Tell(uint32_t member, Journal::Kind kind) {
  const bool is_up = kind == Journal::Kind::kStart;
  if (std::exchange(members_[member].is_observed_up, is_up) != is_up)
    runtime_.context().journal.Add(clock_, member, kind);
}

void Replayer::Observe() {
  if (runtime_.context().journal.empty() || (!observes_each_event_ && merge_.next_clock() == clock_)) return;
  observers_.Drain(runtime_.context().journal);
  if (report_.violation || observers_.violations().empty()) return;
  const ObserverRunner::Violation& first = observers_.violations().front();
  const TraceEntry& event = *merge_.last_event();
  report_.violation = {
      event.event,    event.record.clock, Address::Member(event.record.member), NameInput(run_.types(), event.record),
      first.property, first.follows_a_gap};
}

Summary Replayer::Conclude(bool is_over) {
  // After a divergence, observers get only the remaining log lines, which may explain why the handler diverged.
  Journal rest;
  for (const Journal::Entry& entry : runtime_.context().journal.Sorted()) {
    if (report_.divergence && entry.kind != Journal::Kind::kLog) continue;
    rest.Add(entry.time, entry.member, entry.kind, entry.payload.type, entry.payload.view());
  }
  observers_.Drain(rest);

  // The death of a process is a crash like any other, and loses no facts. So if the other processes ran to the end, the
  // run counts as complete.
  const bool lacks_nothing = report_.gaps.empty() || (report_.gaps.size() == deaths_ && has_an_end_);
  const bool is_whole = is_over && has_only_whole_ends_ && lacks_nothing && options_.chosen.empty();
  Summary summary = observers_.Conclude(runtime_.node_runtime().Totals(), clock_, is_whole);
  summary.runtime = "replay";
  summary.replay = FullReport();
  summary.interrupted = !is_over && InterruptSignal() != 0;
  return summary;
}

Summary::Replay Replayer::FullReport() const {
  constexpr size_t kMaxNamed = 8;
  Summary::Replay report = report_;
  CausalMerge rest = merge_;
  for (const TraceEntry* entry = rest.Next(); entry != nullptr && InterruptSignal() == 0; entry = rest.Next()) {
    if (entry->is(Kind::kGap) || entry->is(Kind::kDeath)) report.gaps.emplace_back(entry->bytes());
  }
  if (skipped_events_ > 0) {
    report.gaps.push_back(fmt::format(
        "{} events of {} were skipped, because no start or checkpoint lies between a gap and them", skipped_events_,
        skipped_members_.size() > kMaxNamed ? fmt::format("{} nodes", skipped_members_.size())
                                            : fmt::format("#{}", fmt::join(skipped_members_, ", #"))));
  }
  return report;
}

}  // namespace manyways
