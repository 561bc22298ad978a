#include "tools/command/trace/scenario_file.h"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/timeline/derived_scenario.h"
#include "analysis/timeline/type_catalog.h"
#include "base/errors.h"
#include "base/output_file.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "runtime_core/scenario/scenario_text.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

// A scenario lists every member that starts, crashes or is partitioned. A file that listed more than this many would be
// too large to read back.
constexpr uint64_t kMaxListed = 20'000'000;

void RequireFitting(const Survey& survey, uint32_t scale) {
  const uint64_t members = survey.site_of.size();
  const uint64_t listed =
      members + survey.lives.size() + 2 * survey.outages.size() * (members / std::max(survey.sites, 1U) + 1);
  if (scale >= 1 && scale <= kMaxListed / std::max<uint64_t>(listed, 1)) return;
  throw InputError(
      fmt::format("--scale: must be from 1 to {} for this trace", kMaxListed / std::max<uint64_t>(listed, 1)));
}

}  // namespace

void WriteScenario(const TraceFolder& traces, uint32_t scale, const std::filesystem::path& file) {
  if (file == "-") throw InputError("-: name a file, since the latency matrix goes beside it");
  const std::filesystem::path matrix = std::filesystem::path(file).replace_extension(".latency.csv");
  for (const std::filesystem::path& path : {file, matrix}) {
    if (std::error_code unknown; std::filesystem::exists(path, unknown))
      throw InputError(Printable(path.string()) + ": exists already; name another file");
  }
  const trace::Header& header = traces.header();
  const Survey survey = SurveyTrace(traces);
  RequireFitting(survey, scale);
  const DerivedScenario derived = DeriveScenario(header, survey, scale, matrix.filename());

  const TypeCatalog types(header);
  const auto params = types.New(header.params_type());
  if (params != nullptr && !params->ParsePartialFromString(header.scenario().params())) {
    throw InputError("the trace's header holds parameters that cannot be read");
  }
  OutputFile(file).Write(PrintScenario(derived.config, params.get())).Close();
  if (!derived.matrix.empty()) OutputFile(matrix).Write(derived.matrix).Close();

  fmt::print("{}: {} nodes for {:.3f} s; crashes: {}, outages: {}, loss: {:.3g}%\n", Printable(file.string()),
             derived.config.nodes(), ToSeconds(survey.end - survey.begin),
             std::ranges::count(survey.lives, false, &Survey::Life::is_start), survey.outages.size(),
             100 * survey.loss);
  if (!derived.matrix.empty()) {
    fmt::print("{}: {} sites; the median delay is {}\n", Printable(matrix.string()), survey.sites,
               FormatDuration(survey.all_delays.Quantile(0.5)));
  }
  if (!survey.cpu_costs.empty()) {
    fmt::print("CPU costs: {} entries; the busiest process had a load of {:.0f}%{}\n", survey.cpu_costs.size(),
               100 * survey.most_cpu_load,
               survey.was_loaded() ? ", so the delays and sync times are the quickest tenth's" : "");
  }
  if (survey.delays.empty()) fmt::print("no datagram arrived, so the network is the default one\n");
  for (const std::string& gap : traces.gaps) fmt::print(stderr, "warning: incomplete trace: {}\n", gap);
}

}  // namespace manyways
