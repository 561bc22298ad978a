#include "runtime_sim/engine/flow_network.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "runtime_sim/network/sites/route.h"

namespace manyways {
namespace {

std::vector<uint64_t> Capacities(const Network& network, uint32_t members) {
  std::vector<uint64_t> capacities;
  for (uint32_t member = 0; member < members; ++member) {
    capacities.insert(capacities.end(), {network.access().Of(member).upload, network.access().Of(member).download});
  }
  if (network.map() == nullptr) return capacities;
  for (const Link& link : network.map()->links()) {
    capacities.insert(capacities.end(), 2, link.rate != 0 ? link.rate : network.access().link_rate);
  }
  return capacities;
}

}  // namespace

FlowNetwork::FlowNetwork(const EngineSetup& setup, uint32_t members, Listener listener)
    : protocol_(setup.roster.scenario().protocol()),
      network_(setup.network),
      members_(members),
      horizon_(setup.horizon),
      listener_(std::move(listener)),
      channels_(Capacities(network_, members)),
      under_way_(members) {}

void FlowNetwork::Start(std::string_view events) {
  std::vector<const Event*> sorted;
  ForEachEvent(events.begin(), events.end(), [&](const Event& event) { sorted.push_back(&event); });
  std::ranges::sort(sorted, {}, [](const Event* event) { return std::tuple(event->time, event->from, event->count); });
  for (size_t i = 0; i < sorted.size(); ++i) {
    // Asking for the next end recomputes the channels' fair shares. Doing so once for each instant is enough.
    if (i == 0 || sorted[i]->time > sorted[i - 1]->time) EndThrough(sorted[i]->time);
    Start(*sorted[i]);
  }
  NoteNextEnd();
}

void FlowNetwork::Start(const Event& event) {
  uint64_t& under_way = under_way_[event.from];
  const WireLoad load = LoadOf(event);
  if (under_way > 0 && under_way + load.bytes > network_.access().queue_bytes) return listener_.on_drop(load.packets);
  under_way += load.bytes;
  Carried carried(event.bytes() / sizeof(uint64_t));
  event.CopyTo(reinterpret_cast<char*>(carried.data()), event.body());
  if ((event.count & Segment::kSegmentBit) != 0) {
    const auto [line, is_first] = waiting_.try_emplace({event.from, event.node});
    if (!is_first) return line->second.push_back(std::move(carried));
  }
  Transfer(std::move(carried), event.time);
}

void FlowNetwork::Transfer(Carried carried, Time now) {
  const Event& event = EventIn(carried);
  std::vector<uint32_t> path;
  if (network_.map() != nullptr && network_.map()->graph() != nullptr) {
    const std::span<const uint32_t> site_of = network_.site_of();
    path = Route(*network_.map()->graph(), *network_.site_delays(), site_of[event.from], site_of[event.node]);
    for (uint32_t& channel : path) channel += 2 * members_;
  }
  path.insert(path.end(), {2 * event.from, 2 * event.node + 1});

  const FairShare::FlowId flow = channels_.Start(now, LoadOf(event).bytes, std::move(path));
  if (flow >= carried_.size()) carried_.resize(flow + 1);
  carried_[flow] = std::move(carried);
}

void FlowNetwork::EndThrough(Time last) {
  for (NoteNextEnd(); next_end_ <= std::min(last, horizon_); NoteNextEnd()) {
    Carried carried = std::move(carried_[channels_.EndNext()]);
    Event& event = EventIn(carried);
    under_way_[event.from] -= LoadOf(event).bytes;
    event.time = next_end_;
    if ((event.count & Segment::kSegmentBit) != 0) {
      const auto line = waiting_.find({event.from, event.node});
      if (line->second.empty()) {
        waiting_.erase(line);
      } else {
        Transfer(std::move(line->second.front()), next_end_);
        line->second.pop_front();
      }
    }
    listener_.on_end(event);
  }
}

void FlowNetwork::NoteNextEnd() {
  next_end_ = channels_.NextEnd();
  if (next_end_ > horizon_) next_end_ = Time::max();
}

}  // namespace manyways
