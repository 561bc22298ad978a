#include "runtime_sim/search/trial_findings.h"

#include <fmt/format.h>

#include <array>
#include <cctype>

#include "runtime_core/observing/observer_runner.h"

namespace manyways {

std::string KindOf(const search::Finding& finding) {
  constexpr std::array kKindNames = {"property", "failure", "crash", "hang"};
  return kKindNames.at(finding.kind());
}

std::string CauseOf(const search::Finding& finding) {
  std::string detail = finding.explanation();
  if (finding.kind() == search::Finding::PROPERTY) {
    // A property words its explanation freely.
    if (detail != kEndedBeforeStart) detail.clear();
  } else {
    // Node numbers and times differ from run to run.
    std::erase_if(detail, [](unsigned char character) { return std::isdigit(character) != 0; });
  }
  return KindOf(finding) + '\n' + finding.property() + '\n' + detail;
}

std::string HeadlineOf(const search::Finding& finding) {
  const std::string what =
      finding.kind() == search::Finding::PROPERTY ? finding.property() + " fails" : "The run breaks off";
  return fmt::format("{} at {:.6g} s{}{}", what, ToSeconds(Duration(finding.nanoseconds())),
                     finding.explanation().empty() ? "" : ": ", finding.explanation());
}

}  // namespace manyways
