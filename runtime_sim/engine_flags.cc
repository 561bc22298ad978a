#include "runtime_sim/engine_flags.h"

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <algorithm>
#include <charconv>

#include "base/errors.h"
#include "base/text/printable.h"
#include "runtime_core/cli/run_flags.h"
#include "runtime_core/observing/logging.h"
#include "runtime_sim/engine/heap_engine.h"
#include "runtime_sim/engine/window_engine.h"

DEFINE_string(network, "",
              "a latency matrix, a topology or a table of places; see also network.unit and network.round_trip");
DEFINE_string(engine, "window", "window, or heap for the reference engine; the result is the same");
DEFINE_string(threads, "auto", "the windowed engine's threads or a sweep's processes, or auto; the result is the same");

namespace manyways {
namespace {

constexpr uint32_t kMaxThreads = 256;

}  // namespace

ScenarioSource SimulatedScenarioFromFlags(const CommandLine& command_line) {
  ScenarioSource source = ScenarioFromFlags(command_line);
  if (!FLAGS_network.empty()) {
    source.settings.push_back({.flag = "--network", .path = "network.file", .value = FLAGS_network});
  }
  return source;
}

void TellAssumptions(const Scenario& scenario, const Network& network) {
  if (!network.assumptions().empty()) WriteLogLine(Severity::kInfo, "network: " + network.assumptions());
  for (const std::string& warning : network.warnings()) Warn(warning);
  for (const std::string& warning : scenario.warnings()) Warn(warning);
}

EngineChoice::EngineChoice() {
  if (FLAGS_engine != "window" && FLAGS_engine != "heap") {
    throw InputError(fmt::format("--engine: unknown engine \"{}\"; use window or heap", Printable(FLAGS_engine)));
  }
  if (FLAGS_threads == "auto") return;
  const char* const end = FLAGS_threads.data() + FLAGS_threads.size();
  const auto [stop, error] = std::from_chars(FLAGS_threads.data(), end, threads_);
  if (error != std::errc() || stop != end || threads_ < 1 || threads_ > kMaxThreads) {
    throw InputError(fmt::format("--threads: \"{}\" is neither auto nor a number from 1 to {}",
                                 Printable(FLAGS_threads), kMaxThreads));
  }
}

std::unique_ptr<Engine> EngineChoice::Make(const EngineSetup& setup, uint32_t usable_cores) const {
  if ((FLAGS_engine == "heap" && !setup.runs_backwards) || setup.network.least_delay() == Duration::zero()) {
    return std::make_unique<HeapEngine>(setup);
  }
  const auto& roles = setup.roster.scenario().protocol().roles;
  const bool needs_one_thread = std::ranges::any_of(roles, &internal::RoleSpec::needs_one_thread);
  return std::make_unique<WindowEngine>(
      setup, Threads{.count = needs_one_thread ? 1 : CountThreads(usable_cores), .only_when_useful = threads_ == 0});
}

uint32_t EngineChoice::CountThreads(uint32_t usable_cores) const {
  return threads_ == 0 ? std::min(usable_cores, kMaxThreads) : threads_;
}

EngineChoice EngineChoice::OnOneThread() const {
  EngineChoice choice = *this;
  choice.threads_ = 1;
  return choice;
}

}  // namespace manyways
