#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "api/crypto/crypto.h"
#include "api/manyways.h"
#include "tests/compatibility/release1/program/messages.h"

namespace archive {

inline const manyways::Counter kOperations("operations");
inline const manyways::Counter kBreaks("breaks");
inline const manyways::Histogram<> kValueBytes("value_bytes");
inline const manyways::Histogram<Duration> kRoundTrip("round_trip_seconds");

// Makes random operations, one at a time and without retries, each at the keeper of its key.
class Client : public Node {
 public:
  using Messages = MessageList<Hello>;

  void OnStart() override { Spawn(Work()); }
  void On(Address from, const Hello& hello) { Log(manyways::Severity::kDebug) << from << " has " << hello.values; }
  void OnBroken(Address /*peer*/) override { kBreaks.Add(); }

 private:
  static const ArchiveParams& params() { return Params<ArchiveParams>(); }
  static Duration patience() { return manyways::ToDuration(params().patience()); }

  static Task<> Work() {
    for (uint64_t id = 1; id <= params().operations(); ++id) {
      co_await Sleep(Random().Exponential(manyways::ToDuration(params().pace())));
      const Invocation request = DrawOperation(id);
      const manyways::MemberRange keepers = Members("keeper");
      const Address keeper = keepers[manyways::Sha256(request.key())[0] % keepers.size()];
      const bool is_up = co_await Probe(keeper);
      if (is_up) co_await Operate(keeper, request);
    }
    Publish(Finished{});
    Log() << "has finished";
  }

  static Invocation DrawOperation(uint64_t id) {
    static constexpr std::array kFunctions = {Invocation::READ, Invocation::WRITE, Invocation::APPEND,
                                              Invocation::COMPARE_AND_SET};
    Invocation request;
    request.set_id(id);
    request.set_function(Random().Pick(kFunctions));
    request.set_key(std::string(1, Random().Pick(params().keys())));
    if (request.function() != Invocation::READ) request.set_value(std::to_string(Random().Between(1000, 9999)));
    if (request.function() == Invocation::COMPARE_AND_SET) request.set_expected("");
    return request;
  }

  static Task<bool> Probe(Address keeper) {
    const manyways::Time sent = Now();
    const Result<Pong> pong = co_await Call<Pong>(keeper, Ping{1}, patience());
    if (pong) kRoundTrip.Record(Now() - sent);
    co_return pong.has_value();
  }

  static Task<> Operate(Address keeper, const Invocation& request) {
    Publish(request);
    Result<Completion> response = co_await CallReliably<Completion>(keeper, request, patience());
    if (!response) {
      response.emplace().set_id(request.id());
      response->set_outcome(Completion::UNKNOWN);
    }
    if (response->has_value()) kValueBytes.Record(std::ssize(response->value()));
    kOperations.Add(1);
    Publish(*response);
  }
};

}  // namespace archive
