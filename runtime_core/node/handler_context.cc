#include "runtime_core/node/handler_context.h"

#include <fmt/format.h>

#include <stdexcept>
#include <tuple>
#include <utility>

#include "runtime_core/observing/current_exception.h"
#include "runtime_core/observing/logging.h"

namespace manyways {
namespace {

// The node's hash differs at every call, so this needs no counter in the node, and leaves Random() alone.
std::string BytesFromSeed(const NodeState& state, size_t count) {
  RandomStream random(Hash(state.random.key(), state.hash));
  std::string bytes(count, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random.Bits());
  return bytes;
}

}  // namespace

HandlerContext::HandlerContext(const Roster& roster, bool with_codec, Arena& arena, const Ports& runtime_ports)
    : ports(runtime_ports),
      pool(arena),
      protocol_(roster.scenario().protocol()),
      roles_(protocol_.roles.data()),
      codec_(with_codec ? &protocol_.codec : nullptr),
      is_plain_(!with_codec && protocol_.paddings.empty()) {
  world = &roster;
}

void HandlerContext::UpdateIsPlain() {
  is_plain_ = codec_ == nullptr && protocol_.paddings.empty() && !recorder.is_recording() &&
              counters.time_series() == nullptr && !changed_roster_;
}

void HandlerContext::ShowMemberChanges(const NodeState& state) {
  HideMemberChanges();
  std::shared_ptr<MemberChanges> changes = MemberChanges::Find(state.timers, slot_of_changes_);
  if (changes == nullptr) return;
  world = &changed_roster_.emplace(static_cast<const Roster&>(*world), std::move(changes));
  UpdateIsPlain();
}

void HandlerContext::HideMemberChanges() {
  if (!changed_roster_) return;
  world = &changed_roster_->unchanged();
  changed_roster_.reset();
  UpdateIsPlain();
}

void HandlerContext::NoteHandled(const NodeState& state) {
  if (counters.time_series() != nullptr) counters.time_series()->NoteEvents(clock_, counters.events());
  recorder.EndInput(state.hash);
  HideMemberChanges();
}

void HandlerContext::RunWithoutEffect(NodeState& state, const std::function<void()>& action) {
  const internal::ContextScope scope(*this);
  node = &state;
  const bool was_running = std::exchange(state.running, false);
  const RandomStream random = state.random;
  if (state.has_member_changes) ShowMemberChanges(state);
  std::exception_ptr exception;
  try {
    action();
  } catch (...) {
    exception = std::current_exception();
  }
  HideMemberChanges();
  state.running = was_running;
  state.random = random;
  if (exception) std::rethrow_exception(exception);
}

bool HandlerContext::Admit(NodeState& state, TraceRecord&& input) {
  // Only the node that killed the child has failed. An engine may still run earlier events of the others.
  if (state.in_child && child->HasDied()) {
    state.running = false;
    return false;
  }
  if (recorder.is_recording()) {
    if (before_recording) before_recording(state, input.kind);
    input.member = state.member;
    input.now = now;
    input.clock = clock_;
    recorder.BeginInput(input);
  }
  if (!state.in_child) return true;
  Run(state, [&] { child->Run(*this, input); });
  return false;
}

void HandlerContext::CountDrop(internal::Dispatched cause) {
  CountDrop(cause == internal::Dispatched::kMalformed ? Drop::kMalformed : Drop::kUnknownType);
}

void HandlerContext::FailWithCurrentException() {
  try {
    throw;
  } catch (const DamagedFile& damage) {
    ports.storage.NoteDamage(damage);
    Fail(DescribeProtocolException());
  } catch (...) {
    Fail(DescribeProtocolException());
  }
}

void HandlerContext::Fail(std::string cause) {
  state().running = false;
  const Address address = Address::Member(node->member);
  if (!failure_ || std::tie(clock_, address) < std::tie(failure_->time, failure_->node)) {
    failure_ = {.time = clock_, .node = address, .cause = std::move(cause)};
  }
}

void HandlerContext::Publish(internal::Payload fact) {
  if (!state().running && !publishes_while_stopped) return;
  journal.Add(clock_, node->member, Journal::Kind::kFact, fact.type, fact.view());
  recorder.Write({.kind = TraceRecord::Kind::kFact, .type = fact.type, .bytes = fact.view()});
  if (state().watched) ports.listener->OnPublish(fact);
}

bool HandlerContext::Strikes(uint32_t fault_point) {
  if (!state().running) return false;
  const bool strikes = ports.fault_points != nullptr && ports.fault_points->PointStrikes(fault_point);
  recorder.AddAnswer(TraceRecord::Question::kFaultPoint, strikes ? std::optional("") : std::nullopt);
  return strikes;
}

std::string HandlerContext::SecureBytes(size_t count) {
  constexpr size_t kMost = 65'536;
  if (count > kMost) throw std::length_error(fmt::format("SecureBytes(): {} is over the limit of {}", count, kMost));
  if (!state().running) return std::string(count, '\0');
  state().hash = digest::Mix(state().hash, digest::Step::kSecureBytes, count);
  std::string bytes = ports.entropy != nullptr ? ports.entropy->DrawSecureBytes(count) : BytesFromSeed(state(), count);
  recorder.AddAnswer(TraceRecord::Question::kSecureBytes, bytes);
  return bytes;
}

void HandlerContext::SpendCpuTime(Duration time) {
  if (state().running && time > Duration::zero() && ports.processor != nullptr) ports.processor->Spend(time);
}

void HandlerContext::Count(uint32_t metric, int64_t amount) {
  if (state().running) counters.AddToCounter(clock_, metric, amount);
}

void HandlerContext::Record(uint32_t metric, int64_t value) {
  if (!state().running) return;
  counters.AddToHistogram(clock_, metric, value);
  if (keeps_samples) samples_.AddTo(journal, clock_, node->member, metric, value);
}

bool HandlerContext::IsLogged(Severity severity) const { return state().running && manyways::IsLogged(severity); }

void HandlerContext::Log(Severity severity, std::source_location place, std::string_view text) {
  const bool is_skewed = now != clock_ && ports.knows_true_time;
  std::string line = FormatLogLine(is_skewed ? clock_ : now, fmt::format("#{}", node->member), severity, place, text);
  if (is_skewed) line += fmt::format(" [its own clock says {}]", FormatLogTime(now));
  AddLogLine(severity, text, line);
}

void HandlerContext::AddLogLine(Severity severity, std::string_view text, std::string_view line) {
  journal.Add(clock_, node->member, Journal::Kind::kLog, static_cast<uint32_t>(severity), line);
  recorder.Write({.kind = TraceRecord::Kind::kLog, .type = static_cast<uint32_t>(severity), .bytes = text});
}

}  // namespace manyways
