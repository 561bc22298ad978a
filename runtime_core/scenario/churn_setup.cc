#include "runtime_core/scenario/churn_setup.h"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "base/text/text_file.h"
#include "formats/churn/churn_file.h"
#include "formats/churn/vocabulary.h"
#include "runtime_core/churn/churn.h"
#include "runtime_core/scenario/streams.h"

namespace manyways {
namespace {

ChurnPeriod PeriodOf(const config::Churn& churn) {
  return {.from = Time(ToDuration(churn.from())),
          .until = churn.has_until() ? Time(ToDuration(churn.until())) : Time::max()};
}

Pace PaceOf(const config::Scenario& config) {
  const config::Churn& churn = config.churn();
  return {.period = PeriodOf(churn),
          .every = ToDuration(churn.replace_every()),
          .per_nodes = churn.per_nodes() != 0 ? churn.per_nodes() : config.nodes(),
          .nodes = config.nodes()};
}

// Null for the kinds of churn that draw no sessions.
std::unique_ptr<SessionLengths> SessionLengthsOf(const config::Churn& churn) {
  if (churn.has_exponential()) return ExponentialSessions(ToDuration(churn.exponential().mean()));
  if (churn.has_weibull()) return WeibullSessions(ToDuration(churn.weibull().scale()), churn.weibull().shape());
  if (churn.has_pareto()) return ParetoSessions(ToDuration(churn.pareto().min()), churn.pareto().shape());
  return nullptr;
}

ChurnFileOptions FileOptionsOf(const config::Churn::Trace& trace) {
  const config::Churn::Trace::Columns& columns = trace.columns();
  ChurnFileOptions options{
      .unit = TimeUnitNamed(trace.unit()),
      .columns = {columns.node(), columns.time(), columns.event(), columns.start(), columns.end()}};
  if (trace.intervals() == config::Churn::Trace::SESSIONS) options.intervals = Interval::kSession;
  if (trace.intervals() == config::Churn::Trace::OUTAGES) options.intervals = Interval::kOutage;
  if (trace.date_order() == config::Churn::Trace::DAY_FIRST) options.date_order = DateOrder::kDayFirst;
  if (trace.date_order() == config::Churn::Trace::MONTH_FIRST) options.date_order = DateOrder::kMonthFirst;
  return options;
}

void CheckSessions(const Scenario& scenario) {
  const config::Churn& churn = scenario.config().churn();
  if (churn.has_exponential() && !churn.exponential().has_mean()) {
    scenario.Refuse("churn.exponential", R"(needs a mean, as in mean: "1h")");
  }
  if (churn.has_weibull() && (!churn.weibull().has_scale() || churn.weibull().shape() == 0)) {
    scenario.Refuse("churn.weibull", R"(needs a scale and a shape, as in scale: "4h" shape: 0.7)");
  }
  if (churn.has_pareto() && (!churn.pareto().has_min() || churn.pareto().shape() == 0)) {
    scenario.Refuse("churn.pareto", R"(needs a least length and a shape, as in min: "10m" shape: 1.5)");
  }
  if (churn.has_pareto() && churn.pareto().shape() <= 1) {
    scenario.Refuse("churn.pareto.shape", "sessions have no mean, so churn has no steady state; use a shape above 1");
  }
}

void CheckTrace(const Scenario& scenario) {
  const config::Churn& churn = scenario.config().churn();
  const std::string& unit = churn.trace().unit();
  if (churn.trace().file().empty()) scenario.Refuse("churn.trace", R"(needs a file, as in file: "faults.csv")");
  if (!unit.empty() && !TimeUnitNamed(unit)) {
    scenario.Refuse("churn.trace.unit", fmt::format("unknown unit {}; use ns, us, ms, s, m, h or d", Quoted(unit)));
  }
  if (churn.has_spares()) scenario.Refuse("churn.spares", "a trace replaces nobody; leave it out");
}

// Returns a warning if the script's times do not suit the run, and nullopt otherwise.
std::optional<std::string> DescribeBadTiming(const ChurnScript& script, const Scenario& scenario) {
  const Time first = script.changes.empty() ? Time::max() : script.changes.front().time;
  if (first > scenario.end()) {
    return "no member starts or crashes by it during the run; check churn.trace.unit and churn.trace.time_scale";
  }
  const Duration joins = ToDuration(scenario.config().joins().over());
  if (first >= Time(joins)) return std::nullopt;
  return fmt::format("it begins during the first joins, which may start a node that it has down; set churn.from to {}",
                     FormatDuration(joins));
}

}  // namespace

void CheckChurn(const Scenario& scenario) {
  const config::Churn& churn = scenario.config().churn();
  const ChurnPeriod period = PeriodOf(churn);
  if (period.until < period.from) scenario.Refuse("churn.until", "is before churn.from");
  if (churn.kind_case() == config::Churn::KIND_NOT_SET && churn.ByteSizeLong() != 0) {
    scenario.Refuse("churn", "needs replace_every, exponential, weibull, pareto or trace");
  }
  if (churn.per_nodes() != 0 && !churn.has_replace_every()) {
    scenario.Refuse("churn.per_nodes", "goes with replace_every only; leave it out");
  }
  CheckSessions(scenario);
  if (churn.has_trace()) CheckTrace(scenario);
}

uint32_t CountSpares(const Scenario& scenario, uint32_t role_size) {
  const config::Churn& churn = scenario.config().churn();
  if (churn.has_spares()) return churn.spares();
  if (churn.has_replace_every()) return PacedChurn::UsualSpares(PaceOf(scenario.config()), role_size);
  const std::unique_ptr<SessionLengths> lengths = SessionLengthsOf(churn);
  return lengths == nullptr ? 0 : SessionChurn::UsualSpares(*lengths, PeriodOf(churn), role_size);
}

ChurnScript ReadChurnScript(const Scenario& scenario, std::vector<std::string>& warnings) {
  const config::Churn& churn = scenario.config().churn();
  const std::string& file = churn.trace().file();
  const Availability availability = ParseChurnFile(ReadTextFile(file), file, FileOptionsOf(churn.trace()));
  warnings.insert(warnings.end(), availability.warnings.begin(), availability.warnings.end());

  const MemberRange role = scenario.groups().back().members;
  const Casting casting = CastNodes(availability, role[0].member(), role.size());
  ChurnScript script = WriteScript(availability, casting, PeriodOf(churn), churn.trace().time_scale());
  for (const std::optional<std::string>& warning : {casting.warning, DescribeBadTiming(script, scenario)}) {
    if (warning) warnings.push_back(fmt::format("{}: {}", Printable(file), *warning));
  }
  return script;
}

std::unique_ptr<Churn> MakeChurn(const Scenario& scenario) {
  const config::Churn& churn = scenario.config().churn();
  const RandomStream random(StreamKey(scenario.config().seed(), Stream::kChurn));
  if (churn.has_replace_every()) return std::make_unique<PacedChurn>(PaceOf(scenario.config()), random);
  if (std::unique_ptr<SessionLengths> lengths = SessionLengthsOf(churn)) {
    return std::make_unique<SessionChurn>(std::move(lengths), PeriodOf(churn), scenario.member_count(), random);
  }
  if (!churn.has_trace()) return nullptr;
  if (scenario.churn_script() == nullptr) {
    scenario.Refuse("churn.trace", "a stored scenario holds only the file's fingerprint; run the scenario's own file");
  }
  return std::make_unique<ScriptedChurn>(scenario.churn_script()->changes);
}

}  // namespace manyways
