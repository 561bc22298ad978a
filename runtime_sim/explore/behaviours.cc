#include "runtime_sim/explore/behaviours.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "api/hash.h"

namespace manyways::explore {
namespace {

// Sorts a count into none, a few, several and many.
uint64_t Magnitude(uint32_t count) { return std::min<uint64_t>((std::bit_width(count) + 1) / 2, 3); }

}  // namespace

void BehaviourLog::Note(Pattern pattern, std::initializer_list<uint64_t> parts, Time time) {
  auto id = static_cast<uint64_t>(pattern);
  for (const uint64_t part : parts) id = Hash(id, part);
  if (seen_.insert(id).second) feedback_.behaviours.Add({id, time.time_since_epoch().count(), pattern});
}

void BehaviourLog::Take(const Step& step, bool is_rare) {
  Member& member = members_[step.member];
  if (step.input == TraceRecord::Kind::kCrash) {
    member.before_crash = member.latest;
    ++member.progress.restarts;
    member.age = 0;
    return;
  }
  Note(Pattern::kSignature, {step.signature}, step.time);
  constexpr uint32_t kYouth = 16;
  if (member.progress.restarts > 0 && member.age < kYouth) {
    Note(Pattern::kAfterRestart, {step.signature, Magnitude(member.age), is_rare ? member.before_crash : 0}, step.time);
  }
  if (step.from) NoteArrival(step);
  if (is_rare) {
    Note(Pattern::kAfterRare, {step.signature, std::exchange(member.latest_rare, step.signature)}, step.time);
    if (latest_rare_member_ != step.member) Note(Pattern::kAfterAnother, {step.signature, latest_rare_}, step.time);
    latest_rare_ = step.signature;
    latest_rare_member_ = step.member;
    ++member.progress.rare_steps;
  }
  member.latest = step.signature;
  ++member.age;
  for (const Step::Sent& sent : step.sent) {
    if (sent.count >= member.sent.size()) member.sent.resize(2 * sent.count + 1);
    member.sent[sent.count] = {member.progress, members_[sent.to].progress};
  }
}

void BehaviourLog::NoteArrival(const Step& step) {
  const auto senders =
      members_[step.member].senders.try_emplace(step.traits.front(), std::array{*step.from, *step.from}).first;
  if (auto& [latest, earlier] = senders->second; *step.from != latest) {
    Note(Pattern::kOtherSender, {step.signature, *step.from == earlier ? members_[step.member].latest : 0}, step.time);
    earlier = std::exchange(latest, *step.from);
  }

  Member& sender = members_[*step.from];
  if (*step.from == step.member || step.count >= sender.sent.size()) return;
  InFlight& message = sender.sent[step.count];
  const auto since = [](const Progress& then, const Progress& now) -> uint64_t {
    return now.restarts != then.restarts ? 3 : Magnitude(now.rare_steps - then.rare_steps) / 2;
  };
  const uint64_t staleness = since(message.of_sender, sender.progress) |
                             since(message.of_receiver, members_[step.member].progress) << 2 |
                             uint64_t{std::exchange(message.has_arrived, true)} << 4;
  if (staleness != 0) Note(Pattern::kStaleMessage, {step.signature, staleness}, step.time);
}

}  // namespace manyways::explore
