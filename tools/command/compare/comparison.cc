#include "tools/command/compare/comparison.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "tools/command/summary_file.h"

namespace manyways {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t kMaxFigures = 10'000;

template <typename Visit>
void ForEachFigure(const Json& object, const std::string& prefix, Visit visit) {
  // An empty distribution has no mean or quantiles, although the summary shows zeros for them.
  const bool is_empty = object.contains("p50") && object.value("count", Json()) == 0;
  for (const auto& [key, value] : object.items()) {
    if (value.is_object()) ForEachFigure(value, prefix + key + '.', visit);
    if ((value.is_number() || value.is_boolean()) && (!is_empty || key == "count")) visit(prefix + key, value);
  }
}

// A summary of release 1 has no percentiles, and so gets no curve.
void AddDistributions(const Json& summary, Comparison::Case& own) {
  if (!summary.contains("percentiles") || !summary["percentiles"].is_object()) return;
  for (const auto& [name, percentiles] : summary["percentiles"].items()) {
    const auto counts = own.values.find("metrics." + name + ".count");
    if (counts == own.values.end() || !percentiles.is_array()) continue;
    const double weight = counts->second.back() / static_cast<double>(std::max<size_t>(percentiles.size(), 2) - 1);
    for (size_t i = 0; i < percentiles.size() && weight > 0; ++i) {
      if (percentiles[i].is_number()) own.distributions[name][percentiles[i].get<double>()] += i == 0 ? 0 : weight;
    }
  }
}

std::string WithoutFirstPart(const std::string& figure) { return figure.substr(figure.find('.') + 1); }

bool Fits(const std::string& figure, const std::string& name) {
  return (figure + '.').starts_with(name + '.') || (WithoutFirstPart(figure) + '.').starts_with(name + '.');
}

}  // namespace

void Comparison::AddRun(size_t index, std::string_view summary, std::string_view file) {
  const Json json = ParseSummary(summary, file);
  Case& own = cases[index];
  own.protocol = json["protocol"];
  own.runtime = json["runtime"];
  ++own.runs;
  ForEachFigure(json, "", [&](const std::string& figure, const Json& value) {
    if (figure == "seed" || figure == "digest" || figure == "interrupted") return;
    if (!own.values.contains(figure) && std::ranges::count(figures, figure) == 0) figures.push_back(figure);
    if (figures.size() > kMaxFigures)
      throw InputError(fmt::format("{}: has more than {} figures", Printable(file), kMaxFigures));
    if (value.is_boolean()) truths.insert(figure);
    own.values[figure].push_back(value.is_boolean() ? static_cast<double>(value.get<bool>()) : value.get<double>());
  });
  AddDistributions(json, own);
}

std::vector<std::pair<double, double>> Comparison::CurveOf(const Case& one, const std::string& histogram) {
  constexpr double kLeastStep = 0.005;
  const auto found = one.distributions.find(histogram);
  if (found == one.distributions.end()) return {};
  double total = 0;
  for (const auto& [value, weight] : found->second) total += weight;
  if (total == 0) return {};
  std::vector<std::pair<double, double>> curve = {{found->second.begin()->first, 0}};
  double seen = 0;
  for (const auto& [value, weight] : found->second) {
    seen += weight;
    if (seen / total >= curve.back().second + kLeastStep || seen == total) curve.emplace_back(value, seen / total);
  }
  return curve;
}

void Comparison::Choose(const std::vector<std::string>& names) {
  std::vector<std::string> chosen;
  for (const std::string& name : names) {
    bool fits_any = false;
    for (const std::string& figure : figures) {
      fits_any = fits_any || Fits(figure, name);
      if (Fits(figure, name) && std::ranges::count(chosen, figure) == 0) chosen.push_back(figure);
    }
    if (fits_any) continue;
    std::vector<std::string> known(figures.size());
    std::ranges::transform(figures, known.begin(), WithoutFirstPart);
    const std::string problem = fmt::format("--metric: no summary has {}{}", Quoted(name), DidYouMean(name, known));
    if (!is_grid) throw InputError(problem);
    fmt::print(stderr, "warning: {}\n", problem);
  }
  if (!chosen.empty()) {
    figures = chosen;
    return;
  }
  std::erase_if(figures, [&](const std::string& figure) {
    return !figure.ends_with(".held") && std::ranges::none_of(cases, [&](const Case& one) {
      const auto values = one.values.find(figure);
      return values != one.values.end() && std::ranges::any_of(values->second, [](double value) { return value != 0; });
    });
  });
}

std::optional<Estimate> Comparison::EstimateOf(const Case& one, const std::string& figure) const {
  const auto found = one.values.find(figure);
  std::vector<double> values = found != one.values.end() ? found->second : std::vector<double>();
  // A summary omits the kinds of fault that never occurred, so the missing values are zeros.
  if (figure.starts_with("faults.")) values.resize(one.runs);
  if (values.empty()) return std::nullopt;
  return truths.contains(figure) ? EstimateShare(values) : EstimateMean(values);
}

}  // namespace manyways
