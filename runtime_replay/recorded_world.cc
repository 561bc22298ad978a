#include "runtime_replay/recorded_world.h"

#include <sstream>

namespace manyways {

using Question = TraceRecord::Question;

void RecordedWorld::Begin(const TraceEntry& entry, NodeState& state) {
  state_ = &state;
  values_ = std::span(entry.values).subspan(entry.starts_previous_build() ? 1 : 0);
  questions_ = fault_points_ = 0;
  is_unfinished_ = !entry.outcome;
}

const DiskGate* RecordedWorld::GateOf(uint32_t member) const {
  const auto found = gates_.find(member);
  return found != gates_.end() ? &found->second : nullptr;
}

void RecordedWorld::Transmit(const Caller& to, uint64_t count, internal::Payload payload) {
  if (listener_ != nullptr) listener_->OnSend(to, count, payload);
}

void RecordedWorld::BreakConnection(Address peer) {
  if (listener_ != nullptr) listener_->OnBreak(peer);
}

void RecordedWorld::Write(const internal::DiskWrite& write) {
  if (listener_ != nullptr) listener_->OnWrite(write);
}

void RecordedWorld::Sync(uint64_t sync) {
  if (listener_ != nullptr) listener_->OnSync(sync);
}

std::optional<std::string> RecordedWorld::Answer(Question question) {
  const uint64_t count = (question == Question::kFaultPoint ? fault_points_ : questions_)++;
  if (values_.empty()) {
    // The recorded process may have died before it got this far. The handler keeps running, in case it is what killed
    // the process. The node is marked as stopped, so that observers do not see its reaction to an empty disk or to
    // secure bytes that are all zero.
    if (is_unfinished_ && question != Question::kHasRoom && question != Question::kFaultPoint) state_->running = false;
    return std::nullopt;
  }
  const TraceEntry::Value& value = values_.front();
  if (value.count != count || value.question != static_cast<uint32_t>(question)) return std::nullopt;
  values_ = values_.subspan(1);
  return value.bytes;
}

bool RecordedWorld::QueueHasRoom(Address peer, uint64_t /*held_bytes*/) {
  const bool is_full = Answer(Question::kHasRoom).has_value();
  if (is_full && listener_ != nullptr) listener_->OnFullQueue(peer);
  return !is_full;
}

std::optional<std::string> RecordedWorld::Read(std::string_view file, uint64_t offset, uint64_t length) {
  std::optional<std::string> bytes = Answer(Question::kRead);
  if (listener_ != nullptr && state_->running) listener_->OnRead(file, offset, length, bytes);
  return bytes;
}

std::vector<FileInfo> RecordedWorld::List() {
  std::istringstream lines(Answer(Question::kList).value_or(""));
  std::vector<FileInfo> files;
  for (FileInfo file; lines >> file.name >> file.size;) files.push_back(file);
  if (listener_ != nullptr && state_->running) listener_->OnList(files);
  return files;
}

std::optional<std::string> RecordedWorld::MemberChangesSoFar() {
  const bool has_answer = !values_.empty() && values_.front().question == static_cast<uint32_t>(Question::kMembers);
  return has_answer ? Answer(Question::kMembers) : std::nullopt;
}

std::string RecordedWorld::DrawSecureBytes(size_t count) {
  // If the recorded handler asked for no bytes, or for another count, the event's outcome reveals the divergence.
  std::string bytes = Answer(Question::kSecureBytes).value_or("");
  bytes.resize(count);
  return bytes;
}

}  // namespace manyways
