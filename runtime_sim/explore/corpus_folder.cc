#include "runtime_sim/explore/corpus_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "base/errors.h"
#include "base/output_file.h"
#include "base/text/printable.h"
#include "base/text/text_file.h"
#include "formats/proto_text/proto_printer.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/scenario/duration_proto.h"
#include "runtime_core/trace/output.h"
#include "runtime_sim/explore/live_faults.h"
#include "runtime_sim/faults/fault_plan.h"
#include "runtime_sim/faults/random_faults.h"

namespace manyways::explore {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostStoredRuns = 2000;
constexpr std::string_view kRunPrefix = "run-";
constexpr const char* kProgressFile = "next.txtpb";

std::set<fs::path> RunFilesIn(const fs::path& folder) {
  std::set<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().filename().string().starts_with(kRunPrefix) && entry.path().extension() == ".txtpb")
      files.insert(entry.path());
  }
  return files;
}

config::Scenario ReadPartOfScenario(const fs::path& file) {
  config::Scenario part;
  ProtoTextReader(part).Read(ReadTextFile(file), file.string());
  return part;
}

// A search that is killed leaves no half of a file behind.
void WriteWhole(const fs::path& file, const std::string& text) {
  const fs::path partial = fs::path(file).replace_extension(".partial");
  OutputFile(partial).Write(text).Close();
  fs::rename(partial, file);
}

// The first line of the progress file.
std::string RulesLineOf(const Scenario& scenario) {
  const config::Scenario& config = scenario.config();
  config::Scenario rules;
  rules.set_nodes(config.nodes());
  *rules.mutable_roles() = config.roles();
  *rules.mutable_stay_broken() = config.stay_broken();
  *rules.mutable_random_faults() = config.random_faults();
  *rules.mutable_random_faults()->mutable_longest() = ToProto(LongestRandomFault(scenario));
  return fmt::format("# The runs are for the faults {:08x}.\n", TagOf(PrintProtoLine(rules)));
}

bool StillFits(const config::Fault& fault, const Scenario& scenario) {
  try {
    return ResolveFault(scenario, fault, "faults").at < scenario.healed_at();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

CorpusFolder::CorpusFolder(const std::string& path, const Scenario& scenario) : path_(path), scenario_(scenario) {
  std::error_code error;
  fs::create_directories(failures(), error);
  if (error)
    throw InputError(fmt::format("--corpus: cannot create {}: {}", Printable(failures().string()), error.message()));
}

std::vector<Corpus::Sighting> CorpusFolder::Load() const {
  if (fs::exists(path_ / kProgressFile) && !ReadTextFile(path_ / kProgressFile).starts_with(RulesLineOf(scenario_))) {
    Warn("--corpus: the scenario's nodes or random faults have changed, so the search starts afresh");
    return {};
  }
  std::vector<Corpus::Sighting> runs;
  for (const fs::path& file : RunFilesIn(path_)) {
    const config::Scenario part = ReadPartOfScenario(file);
    std::vector<config::Fault> faults;
    for (const config::Fault& fault : part.faults()) {
      if (StillFits(fault, scenario_)) faults.push_back(fault);
    }
    runs.push_back({std::make_shared<KeptRun>(part.seed(), std::move(faults)), Time(ToDuration(part.duration()))});
  }
  return runs;
}

uint64_t CorpusFolder::LoadNextSeed(uint64_t first) const {
  return fs::exists(path_ / kProgressFile) ? std::max(first, ReadPartOfScenario(path_ / kProgressFile).seed()) : first;
}

void CorpusFolder::Save(const std::vector<Corpus::Sighting>& runs, uint64_t next_seed) const {
  std::set<fs::path> stale = RunFilesIn(path_);
  for (const auto& [run, time] : std::span(runs).first(std::min(runs.size(), kMostStoredRuns))) {
    std::string text = fmt::format("seed: {}\nduration: \"{}ns\"\n", run->seed(), time.time_since_epoch().count());
    for (const config::Fault& fault : run->Faults()) {
      if (Time(ToDuration(fault.at())) <= time || !LiveFaults::IsTimed(fault))
        text += "faults { " + PrintProtoLine(fault) + " }\n";
    }
    const fs::path file = path_ / fmt::format("{}{:08x}.txtpb", kRunPrefix, TagOf(text));
    if (stale.erase(file) == 0) WriteWhole(file, text);
  }
  for (const fs::path& file : stale) fs::remove(file);
  WriteWhole(path_ / kProgressFile, fmt::format("{}seed: {}\n", RulesLineOf(scenario_), next_seed));
}

}  // namespace manyways::explore
