#include "api/manyways.h"
#include "examples/swim/member.h"
#include "examples/swim/properties.h"
#include "examples/swim/scorekeeper.h"
#include "examples/swim/swim.pb.h"

namespace swim {
namespace {

void CheckSettings(const Settings& settings) {
  if (manyways::ToDuration(settings.ping_timeout()) >= manyways::ToDuration(settings.period())) {
    throw manyways::BadParam("ping_timeout", "must be less than the period, to leave time for asking others");
  }
}

}  // namespace
}  // namespace swim

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("swim")
      .SetParams<swim::Settings, swim::CheckSettings>()
      .AddRole<swim::Member>("member")
      .AddObserver<swim::Scorekeeper>()
      .Eventually<swim::ViewsAreRight>("views_are_right")
      .Always<swim::SuspectedBeforeDead>("suspected_before_dead")
      .Sometimes<swim::Refuted<swim::SUSPECT>>("suspicion_refuted")
      .Sometimes<swim::Refuted<swim::DEAD>>("rejoined");
}
