#pragma once

// Each function checks the contracts of one part of what a node may call. They hold in every runtime, however slow the
// machine is, as long as the scenario has no faults and no loss.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "api/crypto/crypto.h"
#include "api/manyways.h"
#include "tests/compatibility/release1/program/keeper.h"
#include "tests/compatibility/release1/program/messages.h"
#include "tests/compatibility/release1/program/require.h"

namespace archive {

// The time-outs of a call that gets no answer, and of one that does.
inline constexpr Duration kBrief = 20ms;
inline constexpr Duration kAmple = 1h;

template <typename Condition>
Task<> Until(Condition condition) {
  while (!condition()) co_await Node::Sleep(5ms);
}

inline void InspectEnvironment() {
  const Address self = Node::Self();
  const Address keeper = Node::Members("keeper")[0];
  Require(manyways::Environment::Members().size() == Node::Population());
  Require(Node::Members("inspector").contains(self));
  Require(Throws<std::invalid_argument>([] { Node::Members("nobody"); }));

  const std::span<const Address> near = Node::MembersNear(self);
  Require(std::ranges::binary_search(near, self));

  const std::span<const manyways::KeyedMember> ring = Node::MembersByKey();
  Require(ring.size() == Node::Members("keeper").size() + Node::Members("inspector").size());
  Require(std::ranges::is_sorted(ring, {}, &manyways::KeyedMember::key));
  Require(Node::KeyOf(ring.front().member) == ring.front().key);
  Require(Node::KeyOf(keeper) == Keeper::Key(Node::Seed(), keeper.member()));

  const manyways::Endpoint endpoint = Node::EndpointOf(keeper);
  Require(Node::AddressOf(endpoint) == keeper);
}

inline void InspectSecrets() {
  Require(Node::SecureBytes(5).size() == 5);
  const manyways::Secret secret = manyways::Secret::Draw();
  const uint64_t tag = secret.Tag("ticket");
  Require(secret.Tag("ticket") == tag && manyways::Secret::Draw().Tag("ticket") != tag);
}

inline void InspectSizeLimits() {
  const Address keeper = Node::Members("keeper")[0];
  Parcel parcel;
  parcel.set_contents(std::string(manyways::kMaxDatagramBytes, 'x'));
  Require(Throws<manyways::DatagramTooLarge>([&] { Node::Send(keeper, parcel); }));
  parcel.set_contents(std::string(100'000, 'x'));
  Require(Throws<manyways::MessageTooLarge>([&] { Require(Node::SendReliably(keeper, parcel)); }));
}

inline Task<> InspectTimers() {
  std::string order;
  const manyways::Time begun = Node::Now();
  Node::After(2ms, [&order]() -> Task<> {
    order += 'b';
    co_return;
  });
  Node::After(1ms, [&order] { order += 'a'; });
  const manyways::TimerId cancelled = Node::After(1ms, [&order] { order += 'x'; });
  Require(Node::Cancel(cancelled));
  Require(!Node::Cancel(cancelled) && !Node::Cancel(manyways::TimerId{}));
  co_await Node::Sleep(3ms);
  Require(order == "ab" && Node::Now() - begun >= 3ms);

  int ticks = 0;
  const manyways::TimerId ticker = Node::Every(4ms, 1ms, [&ticks] { ++ticks; });
  co_await Until([&ticks] { return ticks >= 2; });
  Require(Node::Cancel(ticker));
  Require(Throws<std::invalid_argument>([] { Node::Every(0s, [] {}); }));
}

inline Task<int> Halve(int number) {
  co_await Node::Sleep(1ms);
  if (number % 2 != 0) throw std::domain_error("it is odd");
  co_return number / 2;
}

inline Task<> InspectTasks() {
  Task<int> task = Halve(2);
  task = Halve(8);
  Task<int> moved(std::move(task));
  const int half = co_await std::move(moved);
  Require(half == 4);

  bool has_thrown = false;
  try {
    co_await Halve(3);
  } catch (const std::domain_error&) {
    has_thrown = true;
  }
  Require(has_thrown);

  int steps = 0;
  const manyways::TaskId sleeper = Node::Spawn([&steps]() -> Task<> {
    ++steps;
    co_await Node::Sleep(1ms);
    ++steps;
  });
  Require(Node::Cancel(sleeper) && !Node::Cancel(manyways::TaskId{}));
  co_await Node::Sleep(2ms);
  Require(steps == 1);
}

// The first goes unanswered.
inline std::vector<manyways::PendingCall<Pong>> ThreeCalls() {
  const manyways::MemberRange keepers = Node::Members("keeper");
  std::vector<manyways::PendingCall<Pong>> calls;
  calls.push_back(Node::Call<Pong>(keepers[0], Ping{Ping::kIgnored}, kBrief));
  calls.push_back(Node::Call<Pong>(keepers[0], Ping{1}, kAmple));
  calls.push_back(Node::CallReliably<Pong>(keepers[1], Ping{2}, kAmple));
  return calls;
}

inline Task<> InspectCalls() {
  manyways::PendingCall<Pong> call = Node::Call<Pong>(Node::Self(), Ping{6}, kAmple);
  call = Node::Call<Pong>(Node::Self(), Ping{7}, kAmple);
  Require(!call.done() && !call.result());
  const Result<Pong> pong = co_await call;
  Require(call.done() && pong.value().nonce == 7 && call.result().value().sender == Node::Self());

  std::vector<manyways::PendingCall<Pong>> calls = ThreeCalls();
  const std::optional<size_t> ended = co_await Node::FirstToEnd(calls);
  Require(calls[ended.value()].done());
  const std::optional<size_t> answered = co_await Node::Any(calls);
  Require(calls[answered.value()].result().value().nonce == answered.value());
  const bool has_two = co_await Node::AtLeast(2, calls);
  const bool has_three = co_await Node::AtLeast(3, calls);
  const size_t replies = co_await Node::All(calls);
  Require(has_two && !has_three && replies == 2);
}

inline void InspectBytesOnDisk() {
  Disk::Replace("bytes", "abc");
  Disk::Append("bytes", "def");
  Disk::Append("bytes", "ghi", Disk::Durability::kAtNextSync);
  Disk::Truncate("bytes", 8);
  Disk::Truncate("bytes", 7, Disk::Durability::kBeforeSending);
  Disk::Replace("other", "", Disk::kAtNextSync);
  Require(Disk::Read("bytes") == "abcdefg" && Disk::Read("bytes", 5) == "fg" && Disk::Read("bytes", 1, 2) == "bc");
  Require(Disk::List() == std::vector<manyways::FileInfo>{{.name = "bytes", .size = 7}, {.name = "other", .size = 0}});
  Disk::Remove("bytes");
  Disk::Remove("other", Disk::kBeforeSending);
  Require(!Disk::Read("bytes") && Disk::List().empty());
  Require(Throws<std::invalid_argument>([] { Disk::Read(".hidden"); }));
  static_assert(Disk::kMaxBytesAtOnce >= 1 << 30);
}

inline void InspectRecordsOnDisk() {
  Require(!Disk::Load<Receipt>("one"));
  Disk::Save("one", Receipt{1});
  Require(Disk::Load<Receipt>("one").value().bytes == 1);
  Require(Throws<manyways::DamagedFile>([] { Disk::Load<Ping>("one"); }));

  Disk::ReplaceLog("many", std::vector<Receipt>{{2}, {3}}, Disk::kAtNextSync);
  Disk::AppendToLog("many", Receipt{4}, Disk::kAtNextSync);
  const std::vector<Receipt> log = Disk::ReadLog<Receipt>("many");
  Require(log.size() == 3 && log.front().bytes == 2 && log.back().bytes == 4);
  Disk::Remove("one");
  Disk::Remove("many");
}

inline Task<> InspectSyncs() {
  std::string order;
  Disk::Sync([&order] { order += 'a'; });
  const manyways::TimerId cancelled = Disk::Sync([&order] { order += 'x'; });
  Require(Node::Cancel(cancelled));
  co_await Disk::Sync();
  Require(order == "a");
}

}  // namespace archive
