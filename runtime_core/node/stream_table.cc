#include "runtime_core/node/stream_table.h"

#include <algorithm>
#include <span>
#include <stdexcept>
#include <utility>

namespace manyways {

StreamOpened DescribeOpening(StreamId stream, uint16_t listening_port, const Endpoint& peer) {
  StreamOpened opened;
  opened.set_stream(static_cast<uint64_t>(stream));
  opened.set_listening_port(listening_port);
  opened.mutable_peer_ip()->assign(peer.ip.begin(), peer.ip.end());
  opened.set_peer_port(peer.port);
  return opened;
}

void StreamTable::Stream::Add(std::string_view bytes) { buffer.erase(0, std::exchange(taken, 0)).append(bytes); }

std::string StreamTable::Stream::Take(size_t most) {
  // An empty buffer keeps no memory, because a node may have thousands of idle streams.
  if (most >= unread().size()) return std::move(std::exchange(buffer, {}).erase(0, std::exchange(taken, 0)));
  return buffer.substr(std::exchange(taken, taken + most), most);
}

void StreamTable::Stream::Open(const StreamOpened& opened) {
  status = StreamStatus::kOpen;
  listening_port = static_cast<uint16_t>(opened.listening_port());
  std::copy_n(opened.peer_ip().begin(), std::min(opened.peer_ip().size(), peer.ip.size()), peer.ip.begin());
  peer.port = static_cast<uint16_t>(opened.peer_port());
}

StreamTable* StreamTable::Find(const TimerTable& timers, size_t& slot) { return timers.FindParked<StreamTable>(slot); }

uint32_t StreamTable::Message(internal::PayloadCopy* copy) const {
  if (std::ranges::any_of(listeners, [](const auto& entry) { return entry.second != nullptr; })) return 0;
  if (copy == nullptr) return kWireNumber<SavedStreams>;
  SavedStreams saved;
  saved.set_last_id(last_id);
  for (const auto& [port, on_accepted] : listeners) saved.add_ports(port);
  for (const auto& [id, stream] : streams) {
    SavedStreams::Stream& entry = *saved.add_streams();
    *entry.mutable_opened() = DescribeOpening(id, stream.listening_port, stream.peer);
    entry.set_address(stream.address.bits());
    entry.set_status(static_cast<uint32_t>(stream.status));
    entry.set_is_closed_for_writing(stream.is_closed_for_writing);
    entry.set_belongs_to_tasks(stream.belongs_to_tasks);
    entry.set_held_bytes(stream.held_bytes);
    entry.set_unread(std::string(stream.unread()));
  }
  copy->Assign(kWireNumber<SavedStreams>, saved.SerializeAsString());
  return kWireNumber<SavedStreams>;
}

StreamTable StreamTable::Restore(const std::string& saved) {
  SavedStreams parsed;
  if (!parsed.ParseFromString(saved)) throw std::invalid_argument("its streams make no sense");
  StreamTable table{.last_id = parsed.last_id()};
  for (const uint32_t port : parsed.ports()) table.listeners[static_cast<uint16_t>(port)];
  for (const SavedStreams::Stream& entry : parsed.streams()) {
    Stream& stream = table.streams[StreamId{entry.opened().stream()}];
    stream.Open(entry.opened());
    stream.address = Address::FromBits(entry.address());
    stream.status = static_cast<StreamStatus>(std::min(entry.status(), uint32_t{StreamFailed::Cause_MAX}));
    stream.is_closed_for_writing = entry.is_closed_for_writing();
    stream.belongs_to_tasks = entry.belongs_to_tasks();
    stream.held_bytes = entry.held_bytes();
    stream.buffer = entry.unread();
  }
  return table;
}

}  // namespace manyways
