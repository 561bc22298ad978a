#pragma once

// Converts the library's structs to bytes and back, field by field, because they contain padding and pointers.

extern "C" {
#define static_assert(...)  // NOLINT: the assertions in the header of 0.22 are valid only in C.
#include <raft.h>
#undef static_assert
}

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace libraft {

// Tells 0.22 from 0.15. Its messages have a version, and also a report of free disk space, which is optional.
template <typename Body = raft_timeout_now>
constexpr bool kIs022 = requires(Body body) { body.version; };

// Stands for an array of entries and its length.
struct Entries {
  raft_entry*& array;
  unsigned& count;
};

struct Writer {
  void operator()(const auto&... fields) { (Write(fields), ...); }

  void Write(uint64_t number) { bytes.append(reinterpret_cast<const char*>(&number), sizeof number); }
  void Write(const raft_buffer& buffer) {
    Write(buffer.len);
    bytes.append(static_cast<const char*>(buffer.base), buffer.len);
  }
  void Write(const raft_entry& entry) { (*this)(entry.term, entry.type, entry.buf); }
  void Write(Entries entries) {
    Write(entries.count);
    for (const raft_entry& entry : std::span(entries.array, entries.count)) Write(entry);
  }
  void Write(const raft_configuration& members) {
    Write(members.n);
    for (const raft_server& server : std::span(members.servers, members.n)) (*this)(server.id, server.role);
  }

  std::string bytes;
};

std::string Encode(const auto&... fields) {
  Writer writer;
  writer(fields...);
  return std::move(writer.bytes);
}

// Reads what a Writer wrote, into memory that the library will free. Past the end of the bytes it reads zeros.
struct Reader {
  void operator()(auto&&... fields) { (Read(fields), ...); }

  void Take(void* to, size_t count) { rest.remove_prefix(rest.copy(static_cast<char*>(to), count)); }
  uint64_t Number(uint64_t most = UINT64_MAX) {
    uint64_t number = 0;
    Take(&number, sizeof number);
    return std::min(number, most);
  }

  template <typename T>
  void Read(T& number) {
    number = static_cast<T>(Number());
  }
  void Read(raft_buffer& buffer) {
    buffer.len = Number(rest.size());
    buffer.base = raft_calloc(buffer.len, 1);
    Take(buffer.base, buffer.len);
  }
  void Read(Entries entries) {
    entries.count = Number(rest.size());
    if (entries.count == 0) return;
    entries.array = static_cast<raft_entry*>(raft_calloc(entries.count, sizeof(raft_entry)));
    const size_t size = rest.size();
    char* const batch = static_cast<char*>(raft_calloc(size, 1));  // One allocation holds the data of them all.
    for (raft_entry& entry : std::span(entries.array, entries.count)) {
      (*this)(entry.term, entry.type, entry.buf.len);
      entry.buf = {batch + (size - rest.size()), std::min(entry.buf.len, rest.size())};
      entry.batch = batch;
      Take(entry.buf.base, entry.buf.len);
    }
  }
  void Read(raft_configuration& members) {
    for (uint64_t left = Number(rest.size()); left > 0; --left) {
      const raft_id id = Number();
      raft_configuration_add(&members, id, std::to_string(id).c_str(), static_cast<int>(Number()));
    }
  }

  std::string_view rest;
};

// Passes the fields of a message to a Writer or a Reader. The types are numbers, because 0.22 has renamed them.
void VisitFields(auto&& visit, raft_message& message) {
  const auto visit_if = [&](unsigned type, auto& body, auto&&... fields) {
    if (message.type != type) return;
    visit(body.term, fields...);
    if constexpr (kIs022<decltype(body)>) visit(body.version);
  };
  visit(message.type);
  auto& append = message.append_entries;
  visit_if(1, append, append.prev_log_index, append.prev_log_term, append.leader_commit,
           Entries{append.entries, append.n_entries});
  auto& result = message.append_entries_result;
  visit_if(2, result, result.rejected, result.last_log_index);
  auto& ask = message.request_vote;
  visit_if(3, ask, ask.candidate_id, ask.last_log_index, ask.last_log_term, ask.disrupt_leader, ask.pre_vote);
  auto& vote = message.request_vote_result;
  visit_if(4, vote, vote.vote_granted, vote.pre_vote);
  auto& install = message.install_snapshot;
  visit_if(5, install, install.last_index, install.last_term, install.conf, install.conf_index, install.data);
  visit_if(6, message.timeout_now, message.timeout_now.last_log_index, message.timeout_now.last_log_term);
}

}  // namespace libraft
