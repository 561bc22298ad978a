// A network model: some of the scenario's sites are reached by a detour, which is slow and lossy.

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "api/manyways.h"
#include "runtime_sim/network/custom_model.h"
#include "runtime_sim/network/delay_model.h"
#include "tests/compatibility/release1/program/archive.pb.h"

namespace archive {
namespace {

class Detours final : public manyways::DelayModel {
 public:
  explicit Detours(manyways::ModelSetup& setup) : direct_(std::move(setup.base)) {
    const auto options = setup.Options<DetourOptions>();
    loss_ = options.loss();
    std::map<uint32_t, manyways::Duration> by_site;
    for (uint32_t member = 0; member < setup.members; ++member) {
      const auto [site, is_new] = by_site.try_emplace(setup.site_of[member]);
      if (is_new && setup.random.Chance(options.share())) site->second = manyways::ToDuration(options.length());
      detours_.push_back(site->second);
    }
  }

  manyways::Duration Delay(uint32_t from, uint32_t to, manyways::RandomStream& random) const override {
    if (detours_[to] > manyways::Duration::zero() && random.Chance(loss_)) return kLost;
    return direct_->Delay(from, to, random) + detours_[to];
  }
  void DelayAll(manyways::DatagramBatch& batch) const override { DelayEach(*this, batch); }

  manyways::Duration Least() const override { return direct_->Least() + std::ranges::min(detours_); }
  manyways::Duration LeastBetween(Members from, Members to) const override {
    return direct_->LeastBetween(from, to) + std::ranges::min(detours_);
  }

 private:
  std::unique_ptr<manyways::DelayModel> direct_;
  std::vector<manyways::Duration> detours_;  // By member.
  double loss_ = 0;
};

std::unique_ptr<manyways::DelayModel> MakeDetours(manyways::ModelSetup& setup) {
  for (const std::optional<manyways::Place>& place : setup.places) {
    if (place && (place->latitude > 90 || place->longitude > 180))
      throw std::invalid_argument("a site is off the globe");
  }
  if (!setup.places.empty()) return std::make_unique<Detours>(setup);
  throw std::invalid_argument("detours need a network with sites");
}

const manyways::NetworkModel kDetours("detours", manyways::NetworkModel::Factory(MakeDetours));

}  // namespace
}  // namespace archive
