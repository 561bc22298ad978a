#include "runtime_replay/debugger/time_machine.h"

#include <fmt/format.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <new>
#include <utility>

#include "base/errors.h"

namespace manyways {
namespace {

using debugger::Order;

// With this many snapshots, a step back replays at most 1/200 of a long trace, if memory allows keeping them all.
constexpr uint64_t kMaxSnapshots = 200;
// The minimum number of events between snapshots. Replaying fewer events is faster than forking.
constexpr uint64_t kMinSpacing = 500;
constexpr std::string_view kInterrupted = "interrupted";

// Snapshots may use a third of physical memory. Each counts in full, since it may end up sharing no page with the
// others.
uint64_t MemoryForSnapshots() { return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * getpagesize() / 3; }

Order OrderToRun(uint64_t until, const TimeMachine::Breakpoints& breakpoints, bool passes_them) {
  Order order;
  order.mutable_run()->set_until(until);
  order.mutable_run()->mutable_breakpoints()->Assign(breakpoints.begin(), breakpoints.end());
  order.mutable_run()->set_passes_breakpoints(passes_them);
  return order;
}

}  // namespace

TimeMachine::TimeMachine(const RecordedRun& run, const ReplayOptions& options, uint64_t events,
                         std::function<bool()> is_interrupted)
    : is_interrupted_(std::move(is_interrupted)), spacing_(std::max(events / kMaxSnapshots, kMinSpacing)) {
  // A forked worker often outlives its parent. These two calls adopt such orphans and reap them, so none becomes a
  // zombie.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  std::signal(SIGCHLD, SIG_IGN);

  auto [ours, theirs] = MessagePipe::MakePair();
  std::fflush(nullptr);
  if (fork() == 0) {
    ours = {};
    RunWorker(run, options, std::move(theirs), *last_words_);
  }
  theirs = {};
  current_ = Fork(snapshots_[0] = Meet(std::move(ours)));
}

TimeMachine::Process TimeMachine::Meet(MessagePipe pipe) {
  debugger::Report report;
  if (!pipe.Receive(report)) throw EnvironmentError("--debug: cannot start a process for the replay");
  return {std::move(pipe), report.pid(), report.memory_bytes(), report};
}

TimeMachine::Process TimeMachine::Fork(Process& process) {
  auto [ours, theirs] = MessagePipe::MakePair();
  Order order;
  order.set_fork(true);
  debugger::Report done;
  if (process.pipe.Send(order, {theirs.descriptor()})) process.pipe.Receive(done);
  theirs = {};
  return Meet(std::move(ours));
}

std::optional<std::string> TimeMachine::Give(Process& process, const Order& order) {
  last_words_->signal = 0;
  last_words_->event = process.state.position() + 1;
  if (process.pipe.Send(order) && !process.pipe.Await(is_interrupted_)) {
    kill(process.pid, SIGKILL);
    return std::string(kInterrupted);
  }
  if (process.pipe.Receive(process.state)) return std::nullopt;
  return last_words_->signal != 0 ? strsignal(last_words_->signal) : "it has exited or was killed";
}

TimeMachine::Stop TimeMachine::GoTo(uint64_t event) {
  Process& base = SnapshotFor(event);
  const bool is_back = event < position();
  if (is_back || base.state.position() > position()) current_ = Fork(base);
  if (is_back && event - position() > 2 * kMinSpacing) {
    if (Stop stop = Advance(event - kMinSpacing, {}); !stop.mishap.empty()) return stop;
    nearby_ = Fork(current_);
  }
  return Advance(event, {});
}

TimeMachine::Stop TimeMachine::Advance(uint64_t until, const Breakpoints& breakpoints) {
  while (position() < until && !current_.state.is_stuck()) {
    if (is_interrupted_()) return {.mishap = std::string(kInterrupted)};
    const uint64_t from = position();
    if (const auto mishap =
            Give(current_, OrderToRun(std::min(until, (from / spacing_ + 1) * spacing_), breakpoints, false))) {
      const uint64_t event = last_words_->event;
      Recover(event - 1);
      return {.mishap =
                  *mishap == kInterrupted
                      ? fmt::format("interrupted in event {}", event)
                      : fmt::format("event {0} kills the process: {1}; see where with --gdb={0}", event, *mishap)};
    }
    if (position() % spacing_ == 0 && !snapshots_.contains(position())) LeaveSnapshot();
    if (current_.state.hit_at() != 0) return {{current_.state.hit().begin(), current_.state.hit().end()}};
  }
  return {};
}

TimeMachine::Stop TimeMachine::Backward(const Breakpoints& breakpoints) {
  for (uint64_t last = position() - std::min<uint64_t>(position(), 1); last > 0 && !breakpoints.empty();) {
    Process probe = Fork(SnapshotFor(last - 1));
    const uint64_t from = probe.state.position();
    if (is_interrupted_()) return {.mishap = std::string(kInterrupted)};
    if (auto mishap = Give(probe, OrderToRun(last, breakpoints, true))) return {.mishap = *std::move(mishap)};
    if (probe.state.hit_at() != 0) {
      Stop stop = GoTo(probe.state.hit_at());
      if (stop.mishap.empty()) stop.breakpoints.assign(probe.state.hit().begin(), probe.state.hit().end());
      return stop;
    }
    last = from;
  }
  return GoTo(0);
}

std::string TimeMachine::Show(const Order& order) {
  const uint64_t at = position();
  const std::optional<std::string> mishap = Give(current_, order);
  if (!mishap) return current_.state.text();
  Recover(at);
  return fmt::format("the protocol's code has not answered: {}\n", *mishap);
}

void TimeMachine::Recover(uint64_t event) {
  current_ = Fork(SnapshotFor(event));
  // These events have been replayed before, so they terminate, and the wait need not be interruptible.
  if (current_.pipe.Send(OrderToRun(event, {}, false)) && current_.pipe.Receive(current_.state)) return;
  current_ = Fork(SnapshotFor(event));
}

TimeMachine::Process& TimeMachine::SnapshotFor(uint64_t event) {
  auto& [at, regular] = *std::prev(snapshots_.upper_bound(event));
  return nearby_ && nearby_->state.position() > at && nearby_->state.position() <= event ? *nearby_ : regular;
}

void TimeMachine::LeaveSnapshot() {
  const uint64_t each = (snapshots_[position()] = Fork(current_)).memory_bytes;
  if (snapshots_.size() <= 2 || snapshots_.size() * each <= MemoryForSnapshots()) return;
  spacing_ *= 2;
  std::erase_if(snapshots_, [this](const auto& entry) { return entry.first % spacing_ != 0; });
}

}  // namespace manyways
