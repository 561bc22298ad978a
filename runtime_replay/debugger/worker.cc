#include "runtime_replay/debugger/worker.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <utility>

#include "base/machine/free_memory.h"
#include "runtime_core/cli/program.h"
#include "runtime_replay/debugger/breakpoint.h"
#include "runtime_replay/debugger/views.h"

namespace manyways {
namespace {

using debugger::Order;
using debugger::Report;

CrashInfo* own_last_words = nullptr;

void NoteFatalSignal(int number) {
  own_last_words->signal = number;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void CatchFatalSignals(CrashInfo& last_words) {
  own_last_words = &last_words;
  for (const int number : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL}) std::signal(number, NoteFatalSignal);
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_DFL);
  // Core dumps are disabled because the user may replay a crashing handler many times.
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
}

class Worker {
 public:
  Worker(const RecordedRun& run, ReplayOptions options, MessagePipe pipe, CrashInfo& last_words)
      : run_(run), replayer_(run, std::move(options)), pipe_(std::move(pipe)), last_words_(last_words) {}

  void Serve() {
    Report report = Introduce();
    for (Order order; pipe_.Send(Complete(report)) && pipe_.Receive(order);) {
      std::vector<Descriptor> enclosed = pipe_.TakeEnclosed();
      report.Clear();
      if (order.has_run()) Run(order.run(), report);
      if (order.has_show_event()) report.set_text(ShowEvent(run_, replayer_, NewViolations(), order.show_event()));
      if (order.has_show_node()) report.set_text(ShowNode(run_, replayer_, order.show_node()));
      if (order.has_show_properties()) report.set_text(ShowProperties(run_, replayer_));
      if (order.has_fork() && !enclosed.empty() && Fork() == 0) {
        pipe_ = MessagePipe(std::move(enclosed.front()));
        report = Introduce();
      }
    }
  }

 private:
  pid_t Fork() {
    ChildNodes* const child = replayer_.runtime().child();
    return child != nullptr ? child->ForkWithChild() : fork();
  }

  static Report Introduce() {
    Report report;
    report.set_pid(getpid());
    report.set_memory_bytes(ResidentBytes(getpid()));
    return report;
  }

  Report& Complete(Report& report) const {
    report.set_position(replayer_.position());
    if (const TraceEntry* const event = replayer_.merge().last_event()) report.set_member(event->record.member);
    report.set_is_stuck(IsStuck());
    return report;
  }

  bool IsStuck() const { return replayer_.report().divergence || replayer_.merge().next_clock() == Time::max(); }

  std::span<const ObserverRunner::Violation> NewViolations() {
    return std::span(replayer_.observers().violations()).subspan(old_violations_);
  }

  void Run(const Order::Run& order, Report& report) {
    while (replayer_.position() < order.until() && !IsStuck()) {
      last_words_.event.store(replayer_.position() + 1, std::memory_order_relaxed);
      old_violations_ = replayer_.observers().violations().size();
      replayer_.Step();
      for (const debugger::Breakpoint& breakpoint : order.breakpoints()) {
        if (!Applies(breakpoint, run_.types(), replayer_, NewViolations())) continue;
        if (report.hit_at() != replayer_.position()) report.clear_hit();
        report.set_hit_at(replayer_.position());
        report.add_hit(breakpoint.number());
      }
      if (report.hit_at() != 0 && !order.passes_breakpoints()) return;
    }
  }

  const RecordedRun& run_;
  Replayer replayer_;
  MessagePipe pipe_;
  CrashInfo& last_words_;
  size_t old_violations_ = 0;  // The number of violations that occurred before the last event.
};

}  // namespace

void RunWorker(const RecordedRun& run, ReplayOptions options, MessagePipe pipe, CrashInfo& last_words) {
  CatchFatalSignals(last_words);
  options.silent = true;
  try {
    Worker worker(run, std::move(options), std::move(pipe), last_words);
    worker.Serve();
    _exit(0);
  } catch (...) {
    fmt::print(stderr, "{}\n", DescribeCurrentError().message);
  }
  _exit(1);
}

}  // namespace manyways
