#include "analysis/report/report.h"

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <exception>

#include "analysis/report/report_page.h"
#include "base/errors.h"
#include "base/output_file.h"
#include "base/text/printable.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/scenario/scenario_text.h"
#include "runtime_core/trace/header.h"

DECLARE_string(samples);
DEFINE_string(report, "", "a file for a web page with the verdict and charts of the run");
DEFINE_string(series, "", "a file for the report's series over time, as CSV");

namespace manyways {
namespace {

std::string CommandToRepeat(const Summary& summary, const RunDescription& run) {
  const CommandLine& command_line = run.command_line;
  std::vector<std::string> words =
      command_line.Without({"report", "series", "samples", "summary", "record", "record_budget"});
  if (summary.runtime != "replay" && command_line.ValuesOf("seed").empty())
    words.push_back(fmt::format("--seed={}", summary.seed));
  if (run.cluster) words.insert(words.begin(), {"mpirun", "-n", std::to_string(run.cluster->ranks)});
  return ShellCommand(words);
}

void WriteFiles(const Summary& summary, const RunDescription& run_description) {
  const Scenario& scenario = run_description.scenario;
  trace::Header header;
  DescribeTypes(scenario.protocol(), header);
  const auto& cluster = run_description.cluster;
  const bool is_relaxed = cluster && cluster->is_relaxed;
  // A search that is stopped before its first run has no time series.
  const Series series = summary.details ? TabulateTimeSeries(summary, TypeCatalog(header), is_relaxed) : Series();
  if (!FLAGS_series.empty()) OutputFile(FLAGS_series).Write(AsCsv(series)).Close();
  if (FLAGS_report.empty()) return;
  const std::string page = RenderReport({.summary = summary,
                                         .series = series,
                                         .network = run_description.overview_network(),
                                         .command = CommandToRepeat(summary, run_description),
                                         .scenario = PrintScenario(scenario.config(), scenario.params()),
                                         .rank_groups = cluster ? cluster->rank_groups : "[]"});
  OutputFile(FLAGS_report).Write(page).Close();
}

}  // namespace

bool WantsReport() { return !FLAGS_report.empty() || !FLAGS_series.empty(); }

void CheckOutputFiles(const CommandLine& command_line) {
  CheckSummaryFile();
  for (const auto& [flag, file] : {std::pair("--report", FLAGS_report), std::pair("--series", FLAGS_series),
                                   std::pair("--samples", FLAGS_samples)}) {
    if (file == "-") throw InputError(fmt::format("{}: name a file, since the summary goes to standard output", flag));
    if (!file.empty()) RequireWritable(flag, file);
  }
  RequireDifferentFiles(command_line, {"scenario", "network", "cluster", "key_file", "second_key_file"},
                        {"shrink", "summary", "report", "series", "samples", "junit"});
}

int PresentWithReport(const Summary& summary, const RunDescription& run_description) {
  // The files are written first, because standard output may be a closed pipe. An error is held back until afterwards,
  // so that a full disk does not prevent the summary from being printed.
  std::exception_ptr failure;
  try {
    if (WantsReport()) WriteFiles(summary, run_description);
    if (run_description.samples != nullptr) run_description.samples->Close();
  } catch (...) {
    failure = std::current_exception();
  }
  const int status = Present(summary);
  if (failure) std::rethrow_exception(failure);
  return status;
}

}  // namespace manyways
