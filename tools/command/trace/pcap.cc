#include "tools/command/trace/pcap.h"

#include <fmt/format.h>

#include <map>
#include <type_traits>
#include <utility>

#include "analysis/timeline/causal_merge.h"
#include "analysis/timeline/delivery_index.h"
#include "analysis/timeline/recent_sends.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/trace/header.h"
#include "runtime_core/trace/members_changed.h"
#include "runtime_core/trace/stream_messages.h"
#include "runtime_net/wire/envelope.h"
#include "tools/command/trace/pcap_writer.h"

namespace manyways {
namespace {

std::string InEnvelope(const trace::Header& header, const TraceEntry& receipt) {
  const TraceRecord& record = receipt.record;
  const Envelope envelope{.delivery = record.delivery,
                          .protocol = internal::NumberOfName(header.protocol()),
                          .type = record.type,
                          .incarnation = record.incarnation,
                          .count = record.count,
                          .call = record.call};
  std::string bytes;
  envelope.Serialize(receipt.bytes(), bytes);
  return bytes;
}

// Writes the bytes that nodes have received on byte streams. A trace does not have those that they have written.
class StreamExporter {
 public:
  explicit StreamExporter(PcapWriter& pcap) : pcap_(pcap) {}

  void Take(const TraceEntry& receipt, Time time, const Endpoint& from, const Endpoint& self, bool is_wanted) {
    internal::Dispatch(MessageList<StreamOpened, StreamBytes>(), receipt.payload.payload(), [&](const auto& message) {
      // The trace does not have the port from which a node has connected, so that one is made up.
      const auto own_port = static_cast<uint16_t>(32768 + message.stream() % 32768);
      PcapWriter::Way& way =
          ways_.try_emplace({receipt.record.member, message.stream()}, from, Endpoint{self.ip, own_port}).first->second;
      if constexpr (std::is_same_v<decltype(message), const StreamOpened&>) {
        const auto port = static_cast<uint16_t>(message.listening_port());
        way = {{from.ip, static_cast<uint16_t>(message.peer_port())}, {self.ip, port != 0 ? port : own_port}};
      } else if (is_wanted) {
        pcap_.WriteStream(time, way, message.data());
      }
    });
  }

 private:
  PcapWriter& pcap_;
  std::map<std::pair<uint32_t, uint64_t>, PcapWriter::Way> ways_;  // By member and stream.
};

// The endpoints that each node has learnt since its process began.
class LearntEndpoints {
 public:
  void Take(const TraceEntry& event) {
    const TraceRecord& input = event.record;
    if (event.is(TraceRecord::Kind::kStart)) by_node_.erase(input.member);
    if (input.is_message() && IsMembersChanged(input.from, input.type)) Learn(input.member, std::string(event.bytes()));
    for (const TraceEntry::Value& value : event.values) {
      if (value.question == static_cast<uint32_t>(TraceRecord::Question::kMembers)) Learn(input.member, value.bytes);
    }
  }

  const Endpoint* Find(uint32_t node, uint32_t member) const {
    const auto known = by_node_.find(node);
    return known != by_node_.end() && known->second.contains(member) ? &known->second.at(member) : nullptr;
  }

 private:
  void Learn(uint32_t node, const std::string& bytes) {
    MembersChanged change;
    if (!change.ParseFromString(bytes)) return;
    for (const MembersChanged::Member& member : change.members()) by_node_[node][member.number()] = EndpointOf(member);
  }

  std::map<uint32_t, std::map<uint32_t, Endpoint>> by_node_;
};

}  // namespace

void ExportPcap(const TraceFolder& traces, const TraceFilter& filter, OutputFile& file) {
  const trace::Header& header = traces.header();
  if (header.has_codec() && !header.codec()) {
    fmt::print(stderr,
               "warning: the run did not use its protocol's codec, so these packets are not in that format; "
               "record it with --set=network.codec=true\n");
  }
  // The members' endpoints, as known to the process and the node of the current event.
  LearntEndpoints learnt;
  uint32_t node = 0;
  std::string known = header.endpoints();
  std::vector<Endpoint> endpoints = EndpointsOf(header);
  const auto endpoint_of = [&](Address address) {
    if (!address.is_member()) return Endpoint::Ipv4(address.ip(), address.port());
    if (const Endpoint* const endpoint = learnt.Find(node, address.member())) return *endpoint;
    return address.member() < endpoints.size() ? endpoints[address.member()] : MadeUpEndpoint(address.member());
  };
  const auto is_on_the_network = [](Address address) { return address.is_member() || address.is_ipv4(); };

  PcapWriter pcap(file);
  StreamExporter streams(pcap);
  DeliveryIndex deliveries(traces);
  CausalMerge merge(traces);
  const Duration origin = Duration(header.clock_origin()) - merge.processes().front().origin;
  while (const TraceEntry* const entry = merge.Next()) {
    const TraceRecord& record = entry->record;
    const Time time = record.clock + origin;
    if (!entry->is_event()) continue;
    if (const trace::Header& own = *merge.processes()[entry->process].header; own.endpoints() != known) {
      known = own.endpoints();
      endpoints = EndpointsOf(own);
    }
    learnt.Take(*entry);
    node = record.member;
    const Address self = Address::Member(record.member);
    const auto passes = [&](Address peer) {
      const bool has_member = filter.HasMember(record.member) || (peer.is_member() && filter.HasMember(peer.member()));
      return is_on_the_network(peer) && has_member && record.clock >= filter.since && record.clock <= filter.until;
    };
    if (entry->is(TraceRecord::Kind::kReliable) && IsStreamMessage(record.type)) {
      streams.Take(*entry, time, endpoint_of(record.from), endpoint_of(self), passes(record.from));
    } else if (record.is_message() && passes(record.from)) {
      const PcapWriter::Way way(endpoint_of(record.from), endpoint_of(self));
      if (entry->is(TraceRecord::Kind::kReliable)) {
        pcap.WriteStream(time, way, InEnvelope(header, *entry));
      } else {
        pcap.WriteDatagram(time, way, header.codec() ? std::string(entry->bytes()) : InEnvelope(header, *entry));
      }
    }
    ForEachTransmission(*entry, [&](const Output& output, uint32_t /*type*/) {
      if (deliveries.Next(*entry, output) == DeliveryIndex::Outcome::kArrives || output.reliable || !passes(output.to))
        return;
      pcap.WriteDatagram(time, {endpoint_of(self), endpoint_of(output.to)}, {},
                         output.size + (header.codec() ? 0 : sizeof(Envelope)));
    });
  }
}

}  // namespace manyways
