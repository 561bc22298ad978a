#include "formats/networks/delay_matrix.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "base/text/printable.h"
#include "formats/networks/unmeasured.h"

namespace manyways {

DelayMatrix::DelayMatrix(std::vector<Site> sites, size_t line, Diagnostics& diagnostics)
    : sites_(std::move(sites)), diagnostics_(diagnostics), lines_(sites_.size(), line) {
  if (sites_.size() > kMaxMatrixSites) {
    diagnostics.Fail(
        line, fmt::format("the matrix has more than {} sites, the limit; use a sample of them", kMaxMatrixSites));
  }
  one_way_.resize(sites_.size() * sites_.size());
}

Topology DelayMatrix::Complete(std::string format, const ReadOptions& options) && {
  const size_t sites = sites_.size();
  const size_t reversed = FillFromReverse(one_way_, sites);
  if (const auto site = FindCutOffSite(one_way_, sites)) {
    diagnostics_.Fail(lines_[*site],
                      fmt::format("no measured path joins site {} to site {}; give a delay or remove the site",
                                  Quoted(sites_[*site].name()), Quoted(sites_[0].name())));
  }
  const std::optional<size_t> routed =
      FillFromShortestPaths(one_way_, sites, options.limits_work ? kMostFillingSteps : UINT64_MAX, diagnostics_.file());
  if (!routed) {
    diagnostics_.Fail(lines_[0],
                      "the shortest paths for the matrix's gaps would take too long to find; fill the gaps, use fewer "
                      "sites, or set network.slow_loading (--slow_loading)");
  }
  const size_t longest = std::ranges::max_element(one_way_) - one_way_.begin();
  if (one_way_[longest] > kLongestLink) {
    diagnostics_.Fail(lines_[longest / sites],
                      fmt::format("the shortest path to site {} is over an hour; give a delay, or check network.unit",
                                  Quoted(sites_[longest % sites].name())));
  }
  if (const size_t filled = reversed + *routed; filled > 0) {
    diagnostics_.Warn(
        0, fmt::format("{} unmeasured {} filled: {} from the reverse direction, {} from the shortest path", filled,
                       filled == 1 ? "entry was" : "entries were", reversed, *routed));
  }
  return {.format = std::move(format), .sites = std::move(sites_), .delays = DelayTable{std::move(one_way_)}};
}

}  // namespace manyways
