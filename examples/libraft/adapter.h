#pragma once

#include <array>
#include <chrono>
#include <cstring>

#include "api/manyways.h"
#include "examples/libraft/encoding.h"
#include "examples/libraft/stored.pb.h"

namespace libraft {

using manyways::Address, manyways::Disk, manyways::Node, manyways::RawBytes;

struct AppendEntries : RawBytes {};
struct AppendEntriesResult : RawBytes {};
struct RequestVote : RawBytes {};
struct RequestVoteResult : RawBytes {};
struct InstallSnapshot : RawBytes {};
struct TimeoutNow : RawBytes {};

// Implements the library's `raft_io` on a node's connections, disk and clock. Like the library's own libuv backend, it
// sends in order, completes writes in order, and never calls back from within a call. Member n has the id n + 1.
// It has no `close`, because a crash frees all that the library has allocated.
class Adapter : public raft_io {
 public:
  Adapter() : raft_io{} {
    version = 1;
    init = [](raft_io*, raft_id, const char*) { return 0; };
    time = [](raft_io*) -> raft_time { return Node::Now().time_since_epoch() / std::chrono::milliseconds(1); };
    random = [](raft_io*, int least, int limit) -> int { return least + Node::Random().Below(limit - least); };
    load = Call<&Adapter::Load>;
    start = Call<&Adapter::Start>;
    bootstrap = Call<&Adapter::Bootstrap>;
    set_term = [](raft_io* io, raft_term term) { return Call<&Adapter::SetVote>(io, term, 0); };
    set_vote = [](raft_io* io, raft_id id) { return Call<&Adapter::SetVote>(io, Of(io).stored_.term(), id); };
    send = Call<&Adapter::Send>;
    append = Call<&Adapter::Append>;
    truncate = Call<&Adapter::Truncate>;
    snapshot_put = Call<&Adapter::PutSnapshot>;
    snapshot_get = Call<&Adapter::GetSnapshot>;
    for (const Stored& record : Disk::ReadLog<Stored>("log")) stored_.MergeFrom(record);
  }

  // Passes a peer's message to the library, which takes over the memory that it points to.
  void Receive(Address from, const RawBytes& encoded) {
    const std::string address = std::to_string(from.member() + 1);
    raft_message message;
    std::memset(&message, 0, sizeof message);
    message.server_id = from.member() + 1;
    message.server_address = address.c_str();
    VisitFields(Reader{encoded.bytes}, message);
    is_answering_old_term_ = message.append_entries.term < stored_.term();  // Every type has its term there.
    receive_(this, &message);
    is_answering_old_term_ = false;
  }

  const Stored& stored() const { return stored_; }

 private:
  static Adapter& Of(raft_io* io) { return *static_cast<Adapter*>(io); }
  template <auto kMethod, typename... Arguments>
  static int Call(raft_io* io, Arguments... arguments) {
    (Of(io).*kMethod)(arguments...);
    return 0;
  }

  void Start(unsigned milliseconds, raft_io_tick_cb tick, raft_io_recv_cb receive) {
    receive_ = receive;
    Node::Every(std::chrono::milliseconds(milliseconds), [this, tick] { tick(this); });
  }

  template <typename M>
  static bool SendAs(Address to, const std::string& bytes) {
    return Node::SendReliably(to, M{{bytes}});
  }
  void Send(raft_io_send* request, const raft_message* original, raft_io_send_cb done) {
    constexpr std::array kByType = {SendAs<AppendEntries>,     SendAs<AppendEntriesResult>, SendAs<RequestVote>,
                                    SendAs<RequestVoteResult>, SendAs<InstallSnapshot>,     SendAs<TimeoutNow>};
    raft_message message = *original;
    // 0.22 leaves this field uninitialised when it rejects an old leader, which would make runs differ.
    if (kIs022<> && is_answering_old_term_ && message.type == 2) message.append_entries_result.last_log_index = 0;
    Writer writer;
    VisitFields(writer, message);
    const raft_id to = message.server_id - 1;
    const bool sent = to < Node::Members().size() && kByType[message.type - 1](Address::Member(to), writer.bytes);
    if (done != nullptr) Node::After({}, [=] { done(request, sent ? 0 : RAFT_NOCONNECTION); });
  }

  void Load(raft_term* term, raft_id* vote, raft_snapshot** snapshot, raft_index* first, raft_entry** log, size_t* n) {
    std::string bytes = Encode(stored_.entries_size());
    for (const std::string& entry : stored_.entries()) bytes += entry;
    unsigned count = 0;
    *log = nullptr;
    Reader{bytes}(Entries{*log, count});
    *n = count;
    *term = stored_.term();
    *vote = stored_.vote();
    *first = stored_.dropped() + 1;
    *snapshot = stored_.snapshot().empty() ? nullptr : ReadSnapshot();
  }

  void Bootstrap(const raft_configuration* members) {
    raft_buffer buffer{};
    raft_configuration_encode(members, &buffer);
    stored_.add_entries(Encode(raft_entry{1, RAFT_CHANGE, buffer, nullptr}));
    raft_free(buffer.base);
    SetVote(1, 0);
  }

  // The library expects this write to block. Instead, the node's later messages wait until it is durable.
  void SetVote(raft_term term, raft_id vote) {
    stored_.set_term(term);
    stored_.set_vote(vote);
    Disk::Save("log", stored_);
  }

  void Append(raft_io_append* request, const raft_entry* entries, unsigned count, raft_io_append_cb done) {
    Stored record;
    for (const raft_entry& entry : std::span(entries, count)) record.add_entries(Encode(entry));
    stored_.MergeFrom(record);
    Disk::AppendToLog("log", record, Disk::kAtNextSync);
    Disk::Sync([=] { done(request, 0); });
  }

  void Truncate(raft_index index) {
    if (index > last_index()) return;
    while (last_index() >= index && !stored_.entries().empty()) stored_.mutable_entries()->RemoveLast();
    Disk::Save("log", stored_, Disk::kAtNextSync);
  }

  // Keeps the `trailing` entries up to the snapshot, and all later ones. Zero means that it replaces the whole log.
  void PutSnapshot(unsigned trailing, raft_io_snapshot_put* request, const raft_snapshot* snapshot,
                   raft_io_snapshot_put_cb done) {
    stored_.set_snapshot(Encode(snapshot->index, snapshot->term, snapshot->configuration, snapshot->configuration_index,
                                snapshot->bufs[0]));
    if (trailing == 0) stored_.clear_entries();
    if (trailing == 0 || snapshot->index > stored_.dropped() + trailing) {
      if (trailing > 0) stored_.mutable_entries()->DeleteSubrange(0, snapshot->index - trailing - stored_.dropped());
      stored_.set_dropped(snapshot->index - trailing);
    }
    Disk::Save("log", stored_, Disk::kAtNextSync);
    Disk::Sync([=] { done(request, 0); });
  }

  void GetSnapshot(raft_io_snapshot_get* request, raft_io_snapshot_get_cb done) {
    Disk::Sync([=, snapshot = ReadSnapshot()] { done(request, snapshot, 0); });
  }

  raft_snapshot* ReadSnapshot() const {
    auto* const s = static_cast<raft_snapshot*>(raft_calloc(1, sizeof(raft_snapshot)));
    s->bufs = static_cast<raft_buffer*>(raft_calloc(1, sizeof(raft_buffer)));
    s->n_bufs = 1;
    Reader{stored_.snapshot()}(s->index, s->term, s->configuration, s->configuration_index, s->bufs[0]);
    return s;
  }

  raft_index last_index() const { return stored_.dropped() + stored_.entries_size(); }

  raft_io_recv_cb receive_ = nullptr;
  bool is_answering_old_term_ = false;
  Stored stored_;  // What the disk holds once the writes so far are durable.
};

}  // namespace libraft
