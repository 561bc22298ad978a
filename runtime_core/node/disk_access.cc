#include "runtime_core/node/disk_access.h"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "api/disk.h"
#include "base/text/printable.h"
#include "runtime_core/node/buffered_disk.h"
#include "runtime_core/node/disk_gate.h"

namespace manyways {
namespace {

using digest::Mix;
using digest::Step;

void RequireFileName(std::string_view name) {
  if (IsFileName(name)) return;
  throw std::invalid_argument(
      Quoted(name) + " is no name for a file: use 1 to 100 letters, digits, '.', '_' and '-', and no '.' at first");
}

}  // namespace

std::optional<std::string> DiskAccess::Read(std::string_view file, uint64_t offset, uint64_t length) {
  RequireFileName(file);
  if (!context_.state().running) return std::nullopt;
  context_.state().uses_disk = true;
  std::optional<std::string> bytes = storage().Read(file, offset, length);
  context_.recorder.AddAnswer(TraceRecord::Question::kRead, bytes);
  return bytes;
}

std::vector<FileInfo> DiskAccess::List() {
  if (!context_.state().running) return {};
  context_.state().uses_disk = true;
  std::vector<FileInfo> files = storage().List();
  std::string text;
  for (const FileInfo& file : files) text += fmt::format("{} {}\n", file.name, file.size);
  context_.recorder.AddAnswer(TraceRecord::Question::kList,
                              files.empty() ? std::nullopt : std::optional<std::string_view>(text));
  return files;
}

void DiskAccess::Write(const internal::DiskWrite& write, bool before_sending) {
  RequireFileName(write.file);
  if (write.bytes.size() > Disk::kMaxBytesAtOnce) {
    throw std::length_error(fmt::format("file {}: one write takes 1 GiB at most", Quoted(write.file)));
  }
  NodeState& state = context_.state();
  if (!state.running) return;
  const uint64_t shape = static_cast<uint64_t>(write.kind) << 1 | (before_sending ? 1 : 0);
  state.hash = Mix(Mix(Mix(Mix(state.hash, Step::kWrite, shape), write.file), write.bytes), write.size);
  state.uses_disk = true;
  if (context_.recorder.is_recording()) {
    context_.recorder.AddOutput({.kind = Output::Kind::kWrite,
                                 .write = write.kind,
                                 .check = static_cast<uint16_t>(TagOf(write.bytes)),
                                 .size = write.bytes.size() + write.size,
                                 .file = write.file});
  }
  storage().Write(write);
  if (!before_sending) return;
  BeginSync();
  storage().gate().Close();
  state.gated = true;
}

void DiskAccess::BeginSync() {
  context_.state().uses_disk = true;
  const uint64_t sync = storage().gate().BeginSync();
  context_.recorder.AddOutput({.kind = Output::Kind::kSync, .count = sync});
  storage().Sync(sync);
}

TimerId DiskAccess::Sync(internal::Callback action) {
  NodeState& state = context_.state();
  if (!state.running) return {};
  state.hash = Mix(state.hash, Step::kSync, 0);
  const TimerId id = state.timers.Park(context_.pool, std::move(action));
  BeginSync();
  storage().gate().Await(id);
  return id;
}

void DiskAccess::Synced(NodeState& state, uint64_t sync) {
  if (!state.running) return;
  if (!context_.Admit(state, {.kind = TraceRecord::Kind::kSynced, .count = sync})) return;
  context_.Run(state, [&] {
    DiskGate& gate = storage().gate();
    CHECK_LE(sync, gate.begun()) << "a sync ended that this life of the node never began";
    state.hash = Mix(Mix(state.hash, context_.now), Step::kSynced, sync);
    while (const auto held = gate.Release(sync)) sender_.Release(held->to, held->message.payload());
    state.gated = !gate.IsOpenAfter(sync);
    while (const std::optional<TimerId> action = gate.NextAction(sync)) {
      TimerTable::Timer* const timer = state.timers.Find(*action);
      if (timer == nullptr || !state.running) continue;
      context_.counters.CountEvent();
      state.timers.Remove (*timer)();
    }
  });
}

}  // namespace manyways
