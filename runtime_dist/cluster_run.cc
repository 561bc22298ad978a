#include "runtime_dist/cluster_run.h"

#include <fmt/format.h>
#include <glog/logging.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <functional>

#include "analysis/report/report.h"
#include "base/machine/usable_cores.h"
#include "base/text/text_file.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/cli/run_flags.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/trace/header.h"
#include "runtime_dist/all_gather.h"
#include "runtime_dist/transport/launcher.h"
#include "runtime_sim/network/overview.h"
#include "runtime_sim/seed_notice.h"

namespace manyways {
namespace {

// Observers need the whole history of the run. If the run is to survive lost ranks, this many ranks run them
// redundantly.
constexpr uint32_t kObservingRanksAgainstLoss = 3;

int StatusOf(const std::function<int()>& step) {
  try {
    return step();
  } catch (...) {
    const ProgramError error = DescribeCurrentError();
    fmt::print(stderr, "{}\n", error.message);
    return error.status;
  }
}

}  // namespace

ClusterRun::ClusterRun(Communicator& communicator, const CommandLine& command_line)
    : communicator_(communicator), command_line_(command_line) {
  CheckIntroductions(AllGather(communicator_, [&] { return Load(command_line); }));
}

// Returns this rank's dist::Introduction, serialized.
std::string ClusterRun::Load(const CommandLine& command_line) {
  command_line.RequireNoArguments();
  if (communicator_.rank() == 0) CheckOutputFiles(command_line);
  flags_ = ClusterFlags::Read(command_line);
  communicator_.SetPatience(flags_->rank_timeout);
  choice_.emplace();
  scenario_.emplace(DefineProtocol(), SimulatedScenarioFromFlags(command_line));
  RequireMemoryFor(*scenario_, communicator_.ranks(), RanksOnThisMachine());
  network_.emplace(*scenario_);
  roster_.emplace(*scenario_, std::vector<Endpoint>(), network_->Parts());
  if (network_->least_delay() == Duration::zero() && communicator_.ranks() > 1) {
    scenario_->Refuse("network", "its least delay is zero, so no rank could ever run ahead; raise it, or use _sim");
  }
  if (network_->access().flows) {
    scenario_->Refuse("network.sharing", "FLOWS ties all nodes together at every instant; use _sim, or QUEUES");
  }
  // Faults and costs are checked now, so that all ranks reject an invalid one together.
  PlanFaults(*scenario_);
  const CpuCosts costs(*scenario_);
  if (const auto folder = RecordFolderFromFlags()) {
    communicator_.rank() == 0 ? static_cast<void>(claim_.emplace(*folder)) : RequireNoTraceIn(*folder);
  }
  if (communicator_.rank() == 0) samples_ = std::make_unique<SamplesFile>();

  dist::Introduction introduction;
  introduction.set_scenario(scenario_->config().SerializeAsString());
  if (const config::Network& network = scenario_->config().network(); network.has_file()) {
    introduction.set_network_file(std::hash<std::string>()(ReadTextFile(network.file())));
  }
  introduction.set_flags(flags_->text + (WantsReport() ? " report" : "") + (WantsSamples() ? " samples" : ""));
  std::ifstream("/proc/sys/kernel/hostname") >> *introduction.mutable_host();
  for (const uint32_t core : AllowedCores()) introduction.add_cores(core);
  return introduction.SerializeAsString();
}

void ClusterRun::CheckIntroductions(const std::vector<std::string>& introductions) {
  dist::Introduction first;
  dist::Introduction own;
  CHECK(first.ParseFromString(introductions.front())) << "a rank sent a message that makes no sense";
  CHECK(own.ParseFromString(introductions[communicator_.rank()])) << "a rank sent a message that makes no sense";
  std::vector<std::vector<uint32_t>> neighbours;
  for (size_t rank = 0; rank < introductions.size(); ++rank) {
    dist::Introduction other;
    CHECK(other.ParseFromString(introductions[rank])) << "a rank sent a message that makes no sense";
    if (other.scenario() != first.scenario() || other.network_file() != first.network_file() ||
        other.flags() != first.flags()) {
      throw SharedFailure(kExitBadInput,
                          fmt::format("rank {} has another scenario, network file or flags than rank 0", rank));
    }
    if (other.host() == own.host()) neighbours.emplace_back(other.cores().begin(), other.cores().end());
  }
  usable_cores_ = UsableCores(AllowedCores(), neighbours, CpuQuota());
}

int ClusterRun::Run() {
  MemoryWatch memory;
  const auto make_engine = [this](const EngineSetup& setup) { return choice_->Make(setup, usable_cores_); };
  if (communicator_.rank() == 0) TellAssumptions(*scenario_, *network_);
  const ClusterLayout layout({communicator_, *roster_, *network_, *flags_, make_engine});
  RankLoop::Plan plan = MakePlan(layout);

  const std::unique_ptr<TraceWriter> trace = OpenTrace(*roster_, plan.sync.Relaxes(plan.lookahead));
  claim_.reset();
  const auto engine = make_engine({.roster = *roster_,
                                   .network = *network_,
                                   .partition = layout.partition(),
                                   .trace = trace.get(),
                                   .keeps_time_series = WantsReport(),
                                   .keeps_samples = WantsSamples()});
  plan.window = engine->window();
  plan.trace = trace.get();
  plan.memory = &memory;
  using enum JournalMerger::Role;
  const uint32_t rank = communicator_.rank();
  JournalMerger merger(*roster_, layout.partition(),
                       rank == 0                     ? kObservers
                       : rank < plan.observing_ranks ? kSilentObservers
                                                     : kNoObservers,
                       WantsReport());
  if (samples_) merger.SendSamplesTo(samples_->Sink());

  RankLoop loop(communicator_, *engine, merger, plan);
  std::optional<SeedNotice> notice;
  if (rank == 0) notice.emplace(scenario_->config().seed());
  loop.Run();
  notice.reset();
  return AgreeOnStatus([&] { return PresentSummary(merger, layout, plan, loop.real_time()); });
}

RankLoop::Plan ClusterRun::MakePlan(const ClusterLayout& layout) const {
  std::vector<std::string> warnings = layout.warnings();
  const SyncChoice sync = flags_->ChooseSync(layout.lookahead(), roster_->LeastTimeout(), warnings);
  if (flags_->survives_losses && communicator_.ranks() > 1) {
    if (const auto cause = WhyALossEndsTheJob()) warnings.push_back("--on_lost_rank: " + *cause);
  }
  if (communicator_.rank() == 0) std::ranges::for_each(warnings, Warn);
  return {.sync = sync,
          .window = {},
          .lookahead = layout.lookahead(),
          .latencies = layout.latencies(),
          .end = scenario_->end(),
          .observing_ranks = flags_->survives_losses ? std::min(kObservingRanksAgainstLoss, communicator_.ranks()) : 1,
          .survives_losses = flags_->survives_losses};
}

std::unique_ptr<TraceWriter> ClusterRun::OpenTrace(const Roster& roster, bool is_relaxed) const {
  const auto folder = RecordFolderFromFlags();
  if (!folder) return nullptr;
  std::vector<std::string> names(communicator_.ranks());
  for (size_t rank = 0; rank < names.size(); ++rank) names[rank] = fmt::format("rank{}", rank);
  trace::Header header = MakeTraceHeader(roster, "dist", names[communicator_.rank()], names);
  header.set_has_unordered_instants(is_relaxed || network_->least_delay() == 0s);
  return std::make_unique<TraceWriter>(*folder, header,
                                       TraceOptions{.budget_bytes = RecordBudgetFromFlags(), .patience = std::nullopt});
}

int ClusterRun::PresentSummary(JournalMerger& merger, const ClusterLayout& layout, const RankLoop::Plan& plan,
                               Duration real_time) const {
  merger.EnableLog();
  Summary summary = merger.Conclude();
  summary.runtime = "dist";
  summary.run_seconds = ToSeconds(real_time);
  SyncStatistics sync = merger.SummarizeSync(summary.messages);
  sync.mode = plan.sync.mode;
  sync.partition = layout.partitioner();
  if (plan.lookahead != kNeverArrives) sync.lookahead = plan.lookahead;
  sync.relaxation->adaptive = !flags_->fixed_relax;
  if (!plan.sync.Relaxes(plan.lookahead)) sync.relaxation.reset();
  if (!plan.sync.sends_null_messages()) sync.null_messages.reset();
  summary.runtime_section = sync.AsSection(summary.messages);
  RecordFindings(summary);
  AwaitLogForwarding();
  const int status = PresentWithReport(
      summary, {*scenario_, command_line_, [&] { return OverviewOf(*network_, scenario_->member_count()); },
                RunDescription::Cluster{sync.ranks.size(), sync.relaxation.has_value(), sync.RankGroupsAsJson()},
                samples_.get()});
  if (WantsSamples() && !samples_) Warn("--samples: rank 0 was lost, so the file ends early");
  if (merger.runs_observers() || scenario_->protocol().observers.empty() || status != kExitOk) return status;
  throw EnvironmentError(fmt::format("ranks 0 to {} ran the observers and were all lost, so no property was judged",
                                     plan.observing_ranks - 1));
}

// The lowest live rank calls `present` and sends the exit status to the others. They wait for that status, so that the
// next rank can take over if the presenting rank is lost.
int ClusterRun::AgreeOnStatus(const std::function<int()>& present) {
  const Communicator::Filter anybody = [](uint32_t /*from*/) { return true; };
  Communicator::Received word;
  bool heard = false;
  for (; !(heard = communicator_.Take(anybody, word)); communicator_.Await(anybody)) {
    if (!flags_->survives_losses) communicator_.RequireAllAlive();
    if (communicator_.FirstLive() == communicator_.rank()) break;
  }
  const int status = heard ? std::stoi(word.bytes) : StatusOf(present);
  // If the run survives losses, every rank forwards the status. Otherwise the presenting rank could die after sending
  // it to only some ranks, and another rank would present the summary a second time.
  if (heard && !flags_->survives_losses) return status;
  for (uint32_t rank = communicator_.rank() + 1; rank < communicator_.ranks(); ++rank) {
    communicator_.Send(rank, word.bytes = std::to_string(status));
  }
  return status;
}

}  // namespace manyways
