#include <fmt/format.h>

#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "base/text/printable.h"
#include "runtime_core/cli/summary_format.h"

namespace manyways {
namespace {

// The test case for failures that are no property's.
constexpr const char* kRunsCase = "runs to the end";

struct CaseFailure {
  std::string type;
  std::string message;
  std::string details;
};

// Takes a seed of a sweep, or a cause of an exploration.
template <typename Example>
std::pair<std::string, CaseFailure> FailureOf(const Example& example, uint64_t count) {
  const std::string details = fmt::format("Runs that fail like this: {}. The shortest does so at {:.12g} s:\n{}", count,
                                          ToSeconds(example.at), Printable(example.command));
  return {example.kind == "property" ? example.property : kRunsCase, {example.kind, example.explanation, details}};
}

// By the name of the test case.
std::multimap<std::string, CaseFailure> FailuresOf(const Summary& summary) {
  std::multimap<std::string, CaseFailure> failures;
  if (summary.sweep) {
    for (const Summary::Sweep::Cause& cause : summary.sweep->causes)
      failures.insert(FailureOf(cause.shortest, cause.count));
  }
  if (summary.exploration) {
    for (const auto& cause : summary.exploration->failures) failures.insert(FailureOf(cause, cause.count));
  }
  const std::string seed = fmt::format("The seed is {}.", summary.seed);
  for (const auto& [name, verdict] : summary.properties) {
    // In a search, it may have failed only after something else had.
    const bool is_search = summary.sweep || summary.exploration;
    if (verdict.failed && !failures.contains(name))
      failures.insert({name, {"property", verdict.explanation, is_search ? "" : seed}});
  }
  if (summary.failure) failures.insert({kRunsCase, {"failure", summary.DescribeFailure(), seed}});
  if (summary.determinism && summary.determinism->difference) {
    failures.insert({kRunsCase, {"nondeterminism", summary.determinism->difference->cause, seed}});
  }
  return failures;
}

}  // namespace

std::string SummaryAsJunit(const Summary& summary) {
  const std::multimap<std::string, CaseFailure> failures = FailuresOf(summary);
  const std::string protocol = Printable(summary.protocol);
  pugi::xml_document document;
  pugi::xml_node suite = document.append_child("testsuites").append_child("testsuite");
  int failed = 0;
  int skipped = 0;
  const auto add_case = [&](const std::string& name, const char* why_skipped) {
    pugi::xml_node test = suite.append_child("testcase");
    test.append_attribute("classname") = protocol.c_str();
    test.append_attribute("name") = Printable(name).c_str();
    for (auto [entry, end] = failures.equal_range(name); entry != end; ++entry) {
      pugi::xml_node failure = test.append_child("failure");
      failure.append_attribute("type") = entry->second.type.c_str();
      failure.append_attribute("message") = Printable(entry->second.message).c_str();
      failure.text() = entry->second.details.c_str();
    }
    if (failures.contains(name)) {
      ++failed;
    } else if (why_skipped != nullptr) {
      ++skipped;
      test.append_child("skipped").append_attribute("message") = why_skipped;
    }
  };
  add_case(kRunsCase, summary.interrupted ? "interrupted" : nullptr);
  for (const auto& [name, verdict] : summary.properties) add_case(name, verdict.held ? nullptr : "not reached");

  suite.append_attribute("name") = protocol.c_str();
  suite.append_attribute("tests") = 1 + summary.properties.size();
  suite.append_attribute("failures") = failed;
  suite.append_attribute("skipped") = skipped;
  suite.append_attribute("time") = fmt::format("{:.3f}", summary.run_seconds).c_str();
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace manyways
