#include "runtime_sim/network/site_model.h"

#include <array>

#include "runtime_sim/network/sites/repeated_sites.h"

namespace manyways {

SiteModel::SiteModel(const SiteDelays& delays, std::span<const uint32_t> site_of, Duration access_delay)
    : delays_(delays), site_of_(site_of), both_ends_(2 * access_delay) {
  std::vector<uint32_t> occupied(site_of.begin(), site_of.end());
  RemoveRepeats(occupied);
  least_ = delays_.Least(occupied, occupied) + both_ends_;
}

void SiteModel::DelayAll(DatagramBatch& batch) const {
  std::array<uint32_t, DatagramBatch::kCapacity> from;
  std::array<uint32_t, DatagramBatch::kCapacity> to;
  const size_t size = batch.size;
  for (size_t i = 0; i < size; ++i) {
    from[i] = site_of_[batch.from[i]];
    to[i] = site_of_[batch.to[i]];
  }
  delays_.BetweenEach({from.data(), size}, {to.data(), size}, batch.delay);
  for (size_t i = 0; i < size; ++i) batch.delay[i] += both_ends_;
}

Duration SiteModel::LeastBetween(Members from, Members to) const {
  return delays_.Least(SitesOf(from), SitesOf(to)) + both_ends_;
}

std::vector<uint32_t> SiteModel::SitesOf(Members members) const {
  std::vector<uint32_t> sites;
  for (const uint32_t member : members) sites.push_back(site_of_[member]);
  RemoveRepeats(sites);
  return sites;
}

}  // namespace manyways
