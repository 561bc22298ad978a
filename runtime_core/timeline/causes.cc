#include "runtime_core/timeline/causes.h"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <map>
#include <unordered_map>
#include <utility>

#include "runtime_core/errors.h"

namespace manyways {
namespace {

using Kind = TraceRecord::Kind;

void Require(bool worked) {
  if (!worked) throw EnvironmentError(fmt::format("cannot use a temporary file: {}", std::strerror(errno)));
}

}  // namespace

// Zero stands for no event.
class Causes::Tracker {
 public:
  explicit Tracker(const trace::Header& header) : names_(header) {}

  uint64_t Take(const TraceEntry& event) {
    Node& node = nodes_[event.record.member];
    if (event.is(Kind::kStart) || event.is(Kind::kCrash)) node = {};
    const uint64_t cause = CauseOf(event, node);
    uint64_t sender = event.event;
    ForEachOutput(event.outputs, [&](const Output& output) {
      using enum Output::Kind;
      if (output.kind == kSetTimer) node.timers[output.slot] = {output.count, event.event};
      if (output.kind == kSync) node.syncs[output.count] = event.event;
      if (output.kind == kHold) node.held.push_back({output.to, output.type, event.event});
      if (output.kind == kSend) sender = event.event;
      if (output.kind == kRelease) sender = Release(node, output, event.event);
      if (output.departs()) NoteSend(names_.OfSend(event.record.member, output), sender, event.record.clock);
    });
    return cause;
  }

 private:
  struct Held {
    Address to;
    uint32_t type;
    uint64_t event;
  };

  struct Node {
    std::map<uint32_t, std::pair<uint64_t, uint64_t>> timers;  // By slot: the count, and the event.
    std::map<uint64_t, uint64_t> syncs;
    std::vector<Held> held;
    size_t released = 0;
  };

  uint64_t CauseOf(const TraceEntry& event, Node& node) const {
    const TraceRecord& input = event.record;
    if (input.is_message()) {
      const uint64_t name = names_.OfReceipt(event);
      for (const auto* sends : {&newer_, &older_}) {
        if (const auto send = sends->find(name); send != sends->end()) return send->second;
      }
    }
    if (event.is(Kind::kTimer) && node.timers[input.slot].first == input.count) return node.timers[input.slot].second;
    if (!event.is(Kind::kSynced)) return 0;
    const uint64_t cause = node.syncs[input.count];
    node.syncs.erase(node.syncs.begin(), node.syncs.upper_bound(input.count));
    return cause;
  }

  // A message that has waited for the disk is due to the event that sent it. Those before it were dropped.
  static uint64_t Release(Node& node, const Output& output, uint64_t otherwise) {
    for (size_t i = node.released; i < node.held.size(); ++i) {
      const Held held = node.held[i];
      if (held.to != output.to || held.type != output.type) continue;
      node.released = i + 1;
      if (2 * node.released > node.held.size()) {
        node.held.erase(node.held.begin(), node.held.begin() + static_cast<ptrdiff_t>(std::exchange(node.released, 0)));
      }
      return held.event;
    }
    return otherwise;
  }

  // A message may come twice, or never. So each is remembered for at least so many sends and so long.
  void NoteSend(uint64_t name, uint64_t event, Time clock) {
    if (newer_.size() >= 1 << 18 && clock - newer_since_ >= 10s) {
      older_ = std::exchange(newer_, {});
      newer_since_ = clock;
    }
    newer_[name] = event;
  }

  MessageNames names_;
  std::unordered_map<uint32_t, Node> nodes_;
  std::unordered_map<uint64_t, uint64_t> newer_;  // By a message's name.
  std::unordered_map<uint64_t, uint64_t> older_;
  Time newer_since_;
};

Causes::Causes(const trace::Header& header, CausalMerge merge)
    : merge_(std::move(merge)), tracker_(std::make_unique<Tracker>(header)), file_(std::tmpfile(), std::fclose) {
  Require(file_ != nullptr);
}

Causes::~Causes() = default;

std::vector<uint64_t> Causes::ChainTo(uint64_t event, size_t most) {
  uint64_t cause = 0;
  Require(std::fseek(file_.get(), 0, SEEK_END) == 0);
  while (known_ < event) {
    const TraceEntry* const entry = merge_.Next();
    if (entry == nullptr) return {};
    if (!entry->is_event()) continue;
    cause = tracker_->Take(*entry);
    Require(std::fwrite(&cause, sizeof cause, 1, file_.get()) == 1);
    ++known_;
  }

  std::vector<uint64_t> chain;
  for (; event != 0 && chain.size() < most; event = cause) {
    chain.push_back(event);
    Require(fseeko(file_.get(), static_cast<off_t>((event - 1) * sizeof cause), SEEK_SET) == 0 &&
            std::fread(&cause, sizeof cause, 1, file_.get()) == 1);
  }
  return chain;
}

}  // namespace manyways
