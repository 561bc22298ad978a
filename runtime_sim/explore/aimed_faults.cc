#include "runtime_sim/explore/aimed_faults.h"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "runtime_core/scenario/duration_proto.h"
#include "runtime_sim/explore/draws.h"

namespace manyways::explore {
namespace {

using enum config::FaultKind;

// A kind is listed several times to give it more weight.
constexpr std::array kWeightedKinds = {CRASH,     CRASH,     CRASH, CRASH,     CRASH,     CRASH,     CRASH,
                                       CRASH,     CRASH,     CRASH, PARTITION, PARTITION, PARTITION, PARTITION,
                                       PARTITION, PARTITION, HOLD,  HOLD,      HOLD,      HOLD,      HOLD,
                                       LOSS,      LOSS,      LOSS,  LOSS,      REPEAT,    REPEAT,    PAUSE,
                                       SLOW_DISK, DELAY,     DELAY, REORDER,   CLOCK,     DISCONNECT};

}  // namespace

Duration AimedFaults::DrawLength(double chance_of_brief) {
  const bool is_brief = shape_.Chance(chance_of_brief);
  const double place = shape_.Fraction();
  const double factor = DrawScaled(shape_, 0.7, 4) * (0.75 + random_.Fraction() / 2);
  Duration length = Times(rules_.longest, DrawScaled(shape_, is_brief ? 1e-4 : 0.05, is_brief ? 1e-2 : 1));
  const std::vector<Duration>& timers = scales_.timers();
  // The longer timers are the time-outs, so they are preferred.
  if (!is_brief && !timers.empty() && shape_.Chance(0.7)) {
    length =
        Times(timers[static_cast<size_t>((1 - place * place) * 0.999 * static_cast<double>(timers.size()))], factor);
  }
  return std::clamp<Duration>(length, 1us, rules_.longest);
}

std::vector<uint32_t> AimedFaults::FellowsOf(uint32_t member) {
  const auto has_member = [&](const Scenario::Group& group) { return group.members.contains(Address::Member(member)); };
  const MemberRange role = std::ranges::find_if(scenario_.groups(), has_member)->members;
  std::vector<uint32_t> fellows = SampleOf(role, random_);
  std::erase(fellows, member);
  return fellows;
}

// One of them, all but one, all, or any.
std::vector<uint32_t> AimedFaults::SomeOf(std::vector<uint32_t> members) {
  const uint64_t extent = shape_.Below(4);
  if (members.size() < 2) return members;
  const size_t count = extent == 0   ? 1
                       : extent == 1 ? members.size() - 1
                       : extent == 2 ? members.size()
                                     : 1 + random_.Below(members.size());
  random_.Shuffle(members);
  members.resize(count);
  std::ranges::sort(members);
  return members;
}

uint32_t AimedFaults::DrawVictim(const Step& step) {
  const double lot = shape_.Fraction();
  if (lot < 0.6) return step.member;
  if (lot < 0.75 && step.from) return *step.from;
  if (lot < 0.9 && !step.sent.empty()) return random_.Pick(step.sent).to;
  const std::vector<uint32_t> fellows = FellowsOf(step.member);
  return fellows.empty() ? step.member : random_.Pick(fellows);
}

config::Fault& AimedFaults::Add(const std::vector<uint32_t>& members, Duration lasts) {
  return faults_.emplace_back(rules_.FaultFor(members, lasts));
}

std::vector<config::Fault> AimedFaults::Draw(uint64_t shape, const Step& step) {
  if (shape == kBriefCrash) return rules_.BriefCrash({step.member}, random_);
  const bool straggles = shape == kStraggler;
  if (straggles && step.sent.empty()) return {};
  shape_ = RandomStream(straggles ? random_.Bits() : shape);
  config::FaultKind kind = !straggles ? NO_FAULT : shape_.Chance(0.75) ? HOLD : REPEAT;
  for (int tries = 0; tries < 50 && !straggles && !rules_.Allows(kind); ++tries) kind = shape_.Pick(kWeightedKinds);
  if (!rules_.Allows(kind)) return {};
  if (kind == CRASH) {
    Crash(step);
  } else if (kind == PARTITION) {
    Partition(step);
  } else if (kind == HOLD || kind == DELAY || kind == LOSS || kind == REPEAT) {
    AimAtMessages(kind, step, straggles);
  } else {
    Hinder(kind, step);
  }
  std::erase_if(faults_, [](const config::Fault& fault) { return fault.nodes().empty(); });
  return std::exchange(faults_, {});
}

void AimedFaults::Crash(const Step& step) {
  const uint32_t victim = DrawVictim(step);
  // Without the others, what the node alone knows decides what happens next.
  std::vector<uint32_t> victims = shape_.Chance(0.25) ? SomeOf(FellowsOf(victim)) : std::vector<uint32_t>();
  if (shape_.Chance(0.5) || victims.empty()) victims.insert(std::ranges::upper_bound(victims, victim), victim);
  const auto unsynced = shape_.Pick(std::array{config::Fault::Crash::LOST, config::Fault::Crash::LOST,
                                               config::Fault::Crash::TORN, config::Fault::Crash::KEPT});
  Add(victims, DrawLength(0.6)).mutable_crash()->set_unsynced(unsynced);
  // The node dies half-way through sending, or its last words arrive much later.
  const config::FaultKind more = shape_.Chance(0.5) ? LOSS : HOLD;
  if (shape_.Chance(0.4) && !step.sent.empty() && rules_.Allows(more)) AimAtMessages(more, step);
}

void AimedFaults::Partition(const Step& step) {
  const uint32_t victim = DrawVictim(step);
  std::vector<uint32_t> side = {victim};
  std::vector<uint32_t> others = FellowsOf(victim);
  const double cut = shape_.Fraction();
  if (cut < 0.25 && others.size() > 2) {
    // It keeps one companion.
    const auto companion = others.begin() + static_cast<ptrdiff_t>(random_.Below(others.size()));
    side.insert(*companion < victim ? side.begin() : side.end(), *companion);
    others.erase(companion);
  } else if (cut < 0.45) {
    others = SomeOf(others);
  } else if (cut < 0.65) {
    others.clear();  // It is cut off from all roles.
  }
  auto direction = shape_.Pick(std::array{config::Fault::BOTH_WAYS, config::Fault::BOTH_WAYS, config::Fault::BOTH_WAYS,
                                          config::Fault::INCOMING, config::Fault::OUTGOING});
  // At the other side, the partition also stops the messages that the step has just sent.
  if (shape_.Chance(0.6) && !others.empty()) std::swap(side, others);
  config::Fault& fault = Add(side, DrawLength(0));
  fault.mutable_peers()->Assign(others.begin(), others.end());
  fault.set_direction(direction);
  fault.mutable_partition();
}

// The step's messages are on their way, so the fault waits for them at their receivers.
void AimedFaults::AimAtMessages(config::FaultKind kind, const Step& step, bool is_straggler) {
  const double place = shape_.Fraction();
  const uint32_t type =
      step.sent.empty() ? 0 : step.sent[static_cast<size_t>(place * static_cast<double>(step.sent.size()))].type;
  std::set<uint32_t> receivers;
  for (const Step::Sent& sent : step.sent) {
    if (sent.type == type && receivers.size() < kMostNamed) receivers.insert(sent.to);
  }
  const Duration lasts = DrawLength(kind == HOLD ? 0.15 : 0);
  std::vector<uint32_t> victims = SomeOf({receivers.begin(), receivers.end()});
  const bool is_at_receivers = !victims.empty() && rules_.victims.contains(Address::Member(victims.front()));
  config::Fault& fault = Add(is_at_receivers ? victims : std::vector{step.member}, lasts);
  fault.set_direction(is_at_receivers ? config::Fault::INCOMING : config::Fault::OUTGOING);
  if (is_at_receivers) victims = {step.member};
  fault.mutable_peers()->Assign(victims.begin(), victims.end());

  const auto named = rules_.message_types.find(type);
  if ((is_straggler || shape_.Chance(0.8)) && named != rules_.message_types.end())
    fault.mutable_messages()->set_type(named->second);
  if (shape_.Chance(is_straggler ? 0.8 : 0.4)) fault.mutable_messages()->set_nth(1);
  if (kind == HOLD) fault.mutable_hold();
  if (kind == DELAY) *fault.mutable_delay()->mutable_by() = ToProto(DrawLength(0.15));
  if (kind == LOSS) fault.mutable_loss()->set_share(1);
  if (kind != REPEAT) return;
  fault.mutable_repeat()->set_share(1);
  *fault.mutable_repeat()->mutable_up_to() = ToProto(DrawLength(is_straggler ? 0 : 0.15));
}

void AimedFaults::Hinder(config::FaultKind kind, const Step& step) {
  const uint32_t victim = DrawVictim(step);
  config::Fault& fault = Add({victim}, DrawLength(0));
  const Duration amount = DrawLength(0.2);
  if (kind == PAUSE) fault.mutable_pause();
  if (kind == SLOW_DISK) *fault.mutable_slow_disk()->mutable_sync_time() = ToProto(std::min<Duration>(amount, 1h));
  if (kind == REORDER) {
    fault.mutable_reorder()->set_share(0.5);
    *fault.mutable_reorder()->mutable_up_to() = ToProto(amount);
  }
  if (kind == CLOCK) *fault.mutable_clock()->mutable_offset() = ToProto(shape_.Chance(0.6) ? amount : -amount);
  if (kind == DISCONNECT) {
    fault.mutable_disconnect();
    fault.clear_lasts();
  }
}

}  // namespace manyways::explore
