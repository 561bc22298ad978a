#include "tools/command/compare/formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/pages/csv.h"
#include "analysis/pages/page.h"
#include "base/text/printable.h"

namespace manyways {

namespace embedded {
std::string_view ComparisonScript();
}

namespace {

using Json = nlohmann::ordered_json;
using Case = Comparison::Case;
using Table = std::vector<std::vector<std::string>>;

std::string Number(double value, int digits = 4) {
  const double size = std::abs(value);
  return size >= 1000 && size < 1e15 ? fmt::format("{:.0f}", value)
                                     : fmt::format("{:.{}g}", value, std::max(digits, size >= 100 ? 3 : 1));
}

std::string CellOf(const Comparison& comparison, const Case& one, const std::string& figure) {
  const std::optional<Estimate> estimate = comparison.EstimateOf(one, figure);
  if (!estimate) return "-";
  const auto& [runs, mean, interval] = *estimate;
  if (comparison.truths.contains(figure)) {
    if (!interval) return mean != 0 ? "yes" : "no";
    return fmt::format("{:.0f}/{} ({:.2f} to {:.2f})", mean * static_cast<double>(runs), runs, interval->low,
                       interval->high);
  }
  std::string cell = Number(mean);
  if (interval && interval->high > mean) cell += " ± " + Number(interval->high - mean, 2);
  if (runs < one.runs) cell += fmt::format(" (of {})", runs);
  const std::optional<Estimate> first = comparison.EstimateOf(comparison.cases.front(), figure);
  if (!comparison.is_grid && &one != &comparison.cases.front() && first && first->mean != 0 && first->mean != mean)
    cell += fmt::format(" ({}×)", Number(mean / first->mean, 3));
  return cell;
}

// Returns a table with a row for each dimension, one for the runs, and one for each figure. It may be transposed.
Table Tabulate(const Comparison& comparison) {
  Table table;
  const auto add_row = [&](std::string_view name, const auto& cell) {
    table.push_back({Printable(name)});
    for (const Case& one : comparison.cases) table.back().push_back(Printable(cell(one)));
  };
  for (size_t i = 0; i < comparison.dimensions.size(); ++i)
    add_row(comparison.dimensions[i], [&](const Case& one) { return one.labels[i]; });
  add_row(comparison.is_grid ? "runs" : "runtime", [&](const Case& one) {
    if (!comparison.is_grid) return one.protocol + '_' + one.runtime;
    return std::to_string(one.runs) + (one.failed.empty() ? "" : fmt::format(", {} FAILED", one.failed.size()));
  });
  for (const std::string& figure : comparison.figures)
    add_row(figure, [&](const Case& one) { return CellOf(comparison, one, figure); });
  if (table.size() >= table.front().size() || table.front().size() <= 4) return table;
  // Transpose the table, so that its longer side runs down the page.
  Table turned(table.front().size());
  for (const std::vector<std::string>& row : table) {
    for (size_t column = 0; column < row.size(); ++column) turned[column].push_back(row[column]);
  }
  return turned;
}

size_t WidthOf(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

// For each histogram that has a chosen figure, the curve of each case.
Json CurvesOf(const Comparison& comparison) {
  Json json = Json::object();
  for (const Case& one : comparison.cases) {
    for (const auto& [name, weights] : one.distributions) {
      const auto is_its = [prefix = "metrics." + name + '.'](const std::string& figure) {
        return figure.starts_with(prefix);
      };
      if (json.contains(name) || std::ranges::none_of(comparison.figures, is_its)) continue;
      for (const Case& other : comparison.cases) json[name].push_back(Comparison::CurveOf(other, name));
    }
  }
  return json;
}

Json JsonOf(const Comparison& comparison) {
  Json json = {{"dimensions", comparison.dimensions}, {"cases", Json::array()}};
  for (const Case& one : comparison.cases) {
    Json figures = Json::object();
    for (const std::string& figure : comparison.figures) {
      const std::optional<Estimate> estimate = comparison.EstimateOf(one, figure);
      if (!estimate) continue;
      const auto& [runs, mean, interval] = *estimate;
      figures[figure] = {{"runs", runs},
                         {"mean", mean},
                         {"low", interval ? Json(interval->low) : Json()},
                         {"high", interval ? Json(interval->high) : Json()}};
    }
    json["cases"].push_back({{"labels", one.labels},
                             {"protocol", one.protocol},
                             {"runtime", one.runtime},
                             {"runs", one.runs},
                             {"figures", figures}});
    if (!comparison.is_grid) continue;
    json["cases"].back()["failed"] = one.failed.size();
    Json& failures = json["cases"].back()["failures"] = Json::array();
    // As text, since a script's numbers may not hold 64 bits.
    for (const auto& [seed, command] : one.failed)
      failures.push_back({{"seed", std::to_string(seed)}, {"command", command}});
  }
  return json;
}

}  // namespace

std::string AsText(const Comparison& comparison) {
  const Table table = Tabulate(comparison);
  std::vector<size_t> widths(table.front().size());
  for (const std::vector<std::string>& row : table) {
    for (size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], WidthOf(row[column]));
  }
  std::string text;
  for (const std::vector<std::string>& row : table) {
    for (size_t column = 0; column + 1 < row.size(); ++column)
      text += row[column] + std::string(widths[column] - WidthOf(row[column]) + 3, ' ');
    text += row.back() + '\n';
  }
  return comparison.is_grid ? text + "Means over the seeds, with 95% confidence intervals.\n" : text;
}

std::string AsCsv(const Comparison& comparison) {
  CsvWriter csv;
  for (const std::string& dimension : comparison.dimensions) csv.AddText(dimension);
  for (const char* const title : {"figure", "runs", "mean", "low", "high"}) csv.AddText(title);
  csv.EndRow();
  for (const Case& one : comparison.cases) {
    for (const std::string& figure : comparison.figures) {
      const std::optional<Estimate> estimate = comparison.EstimateOf(one, figure);
      if (!estimate) continue;
      for (const std::string& label : one.labels) csv.AddText(label);
      csv.AddText(figure);
      csv.AddNumber(static_cast<double>(estimate->runs));
      csv.AddNumber(estimate->mean);
      csv.AddNumber(estimate->interval ? estimate->interval->low : NAN);
      csv.AddNumber(estimate->interval ? estimate->interval->high : NAN);
      csv.EndRow();
    }
  }
  return csv.text();
}

std::string AsJson(const Comparison& comparison) {
  return JsonOf(comparison).dump(2, ' ', true, Json::error_handler_t::replace) + '\n';
}

std::string AsPage(const Comparison& comparison) {
  Json json = JsonOf(comparison);
  json["curves"] = CurvesOf(comparison);
  json.update({{"is_grid", comparison.is_grid},
               {"command", comparison.command},
               {"figures", comparison.figures},
               {"truths", comparison.truths},
               {"table", Tabulate(comparison)},
               {"csv", AsCsv(comparison)}});
  return RenderPage({.script = embedded::ComparisonScript(),
                     .has_charts = true,
                     .json = json.dump(-1, ' ', false, Json::error_handler_t::replace)});
}

}  // namespace manyways
