#include "runtime_sim/devices/simulated_streams.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

// A node learns of news up to this much later, as a process that must first be scheduled does. Bytes that arrive in the
// meantime are joined, and other inputs can come between two reads.
constexpr Duration kLongestLag = 100us;

}  // namespace

SimulatedStreams::Entries::iterator SimulatedStreams::Add(Port& port, const Identity& identity) {
  names_by_key_[KeyOf(identity)] = ++names_;
  const SimulatedSocket socket(rules_, names_, identity.dials, identity.opening_count,
                               identity.dials ? port.ReadyAt() : port.Now());
  return entries_.emplace(names_, Entry{identity, socket}).first;
}

EmitSegment SimulatedStreams::Emitter(Port& port, const Identity& stream) {
  return [&port, &stream](Segment segment, std::string_view bytes) {
    segment.is_from_dialer = stream.dials;
    segment.call = stream.dialers_name;
    if (segment.kind == Segment::Kind::kOpen) {
      segment.type = stream.port;
      segment.count = stream.opening_count;
    }
    return port.SendSegment(stream.peer, segment, bytes);
  };
}

void SimulatedStreams::Connect(Port& port, StreamId id, Address to, uint16_t remote_port, uint64_t count,
                               std::optional<StreamStatus> failure) {
  if (!failure && names_by_id_.size() >= rules_.most_open) failure = StreamStatus::kTooMany;
  const auto entry = Add(port, {id, to, remote_port, true, names_ + 1, count});
  names_by_id_[id] = entry->first;
  if (failure) entry->second.socket.Fail(*failure, nullptr);
  Settle(port, entry);
}

void SimulatedStreams::Change(Port& port, StreamId id, const std::function<void(SimulatedSocket& socket)>& change) {
  const auto name = names_by_id_.find(id);
  if (name == names_by_id_.end()) return;
  const auto entry = entries_.find(name->second);
  change(entry->second.socket);
  Settle(port, entry);
}

void SimulatedStreams::Reset(Port& port, StreamId id) {
  Change(port, id, [&](SimulatedSocket& socket) {
    socket.Close(0, port.Now());
    socket.Fail(StreamStatus::kReset, Emitter(port, entries_.at(names_by_id_.at(id)).identity));
  });
}

void SimulatedStreams::Take(Port& port, Address from, internal::Payload datagram) {
  const Segment segment = Segment::Of(datagram);
  const Identity identity{{},           from,         static_cast<uint16_t>(segment.type), !segment.is_from_dialer,
                          segment.call, segment.count};
  const bool asks_to_open = segment.kind == Segment::Kind::kOpen && segment.is_from_dialer;
  const auto name = names_by_key_.find(KeyOf(identity));
  if (name == names_by_key_.end() && !(asks_to_open && ports_.contains(identity.port))) {
    if (segment.kind <= Segment::Kind::kProbe) {
      Emitter(port, identity)({.kind = Segment::Kind::kReset, .count = asks_to_open ? 0U : 1U}, {});
    }
    return;
  }
  const auto entry = name != names_by_key_.end() ? entries_.find(name->second) : Add(port, identity);
  entry->second.socket.Take(segment, Segment::BytesOf(datagram), port.Now(), Emitter(port, entry->second.identity));
  Settle(port, entry);
}

void SimulatedStreams::Settle(Port& port, Entries::iterator entry) {
  Entry& stream = entry->second;
  const Time now = port.Now();
  stream.socket.Advance(now, Emitter(port, stream.identity));
  // The node never learns of a stream that fails before it is accepted.
  if (stream.socket.has_failed() && stream.identity.id == StreamId{}) stream.socket.Close(0, port.Now());
  if (stream.socket.is_flushed() || stream.socket.is_over()) Release(stream);
  if (stream.socket.is_over()) {
    names_by_key_.erase(KeyOf(stream.identity));
    entries_.erase(entry);
    return;
  }
  if (stream.news_at == Time::max() && !stream.is_postponed && stream.socket.has_news()) {
    stream.news_at = now + random_.Between(Duration(1), kLongestLag);
  }
  // A wake-up that comes too early costs less than rescheduling the wake-up at every segment.
  const Time due = std::max(std::min(stream.socket.NextDue(), stream.news_at), now);
  if (due < stream.wake_at) port.WakeAt(stream.wake_at = due, entry->first);
}

void SimulatedStreams::Release(Entry& entry) { names_by_id_.erase(std::exchange(entry.identity.id, {})); }

void SimulatedStreams::Wake(Port& port, uint64_t name) {
  const auto entry = entries_.find(name);
  if (entry == entries_.end() || entry->second.wake_at != port.Now()) return;
  Entry& stream = entry->second;
  stream.wake_at = Time::max();
  if (stream.news_at > port.Now()) return Settle(port, entry);
  stream.news_at = Time::max();
  stream.is_postponed = stream.socket.has_news() && port.Postpone(name);
  stream.is_postponed ? Settle(port, entry) : Tell(port, entry);
}

void SimulatedStreams::Resume(Port& port, uint64_t name) {
  const auto entry = entries_.find(name);
  if (entry == entries_.end()) return;
  entry->second.is_postponed = false;
  Tell(port, entry);
}

void SimulatedStreams::Tell(Port& port, Entries::iterator entry) {
  Entry& stream = entry->second;
  if (!stream.socket.has_news()) return Settle(port, entry);
  if (stream.identity.id == StreamId{}) {
    if (!ports_.contains(stream.identity.port) || names_by_id_.size() >= rules_.most_open) {
      stream.socket.Fail(StreamStatus::kReset, Emitter(port, stream.identity));
      return Settle(port, entry);
    }
    names_by_id_[stream.identity.id = port.NextId()] = entry->first;
  }
  const Identity identity = stream.identity;
  const StreamNews news = stream.socket.TakeNews(random_);
  // The handler comes last, because it may end the stream.
  Settle(port, entry);
  port.Deliver(identity, news);
}

void SimulatedStreams::Cut(Port& port, const std::function<bool(Address peer)>& filter) {
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto entry = next++;
    if (!filter(entry->second.identity.peer)) continue;
    entry->second.socket.Fail(StreamStatus::kReset, Emitter(port, entry->second.identity));
    Settle(port, entry);
  }
}

// Linux resets a dead process's stream if bytes were unread, and otherwise ends it as if all were well. The second is
// the harder case for a protocol, because the bytes may stop anywhere.
void SimulatedStreams::EndLife(Port& port) {
  ports_.clear();
  names_by_id_.clear();
  std::erase_if(entries_, [&](const auto& entry) {
    const Entry& stream = entry.second;
    if (stream.socket.is_flushed()) return false;
    const Segment::Kind kind = random_.Chance(0.5) ? Segment::Kind::kReset : Segment::Kind::kClose;
    if (!stream.socket.has_failed()) Emitter(port, stream.identity)({.kind = kind, .count = 1}, {});
    names_by_key_.erase(KeyOf(stream.identity));
    return true;
  });
}

}  // namespace manyways
