#pragma once

#include <array>
#include <string>

#include "api/linearizability/operation.pb.h"
#include "api/manyways.h"
#include "examples/libraft/libraft.pb.h"
#include "examples/libraft/messages.h"
#include "examples/libraft/store.h"

namespace libraft {

// Reads, writes and appends at random, one operation at a time, and repeats each until a server answers it.
class Client : public manyways::Node {
 public:
  void OnStart() override { Spawn(Work()); }

 private:
  using Invocation = manyways::Invocation;

  static const LibraftParams& params() { return Params<LibraftParams>(); }

  manyways::Task<> Work() {
    constexpr std::array kMix = {Invocation::READ, Invocation::WRITE, Invocation::APPEND};
    Command command{};
    command.session = Random().Bits();
    while (true) {
      co_await Sleep(Random().Exponential(manyways::ToDuration(params().operation_every())));
      const Invocation::Function function = Random().Pick(kMix);
      ++command.sequence;
      command.function = function;
      command.key = Random().Below(params().keys());
      command.value = Random().Below(1'000'000'000);

      Invocation invocation;
      invocation.set_id(command.sequence);
      invocation.set_function(function);
      invocation.set_key(std::to_string(command.key));
      if (function != Invocation::READ) invocation.set_value(TextOf(command));
      Publish(invocation);
      const std::string value = co_await AskLeader(command);
      manyways::Completion completion;
      completion.set_id(command.sequence);
      if (function == Invocation::READ) completion.set_value(value);
      Publish(completion);
    }
  }

  manyways::Task<std::string> AskLeader(Command command) {
    const manyways::MemberRange servers = Members("server");
    const manyways::Duration patience = manyways::ToDuration(params().retry_after());
    for (bool was_referred = false;;) {
      const manyways::Result<Answer> answer = co_await Call<Answer>(leader_, command, patience);
      if (answer && answer->has_value()) co_return answer->value();
      // Two servers may each believe that the other is the leader, so only every second referral is followed.
      was_referred = !was_referred && answer && answer->has_leader() &&
                     servers.contains(manyways::Address::Member(answer->leader()));
      leader_ = was_referred ? manyways::Address::Member(answer->leader()) : Random().Pick(servers);
      if (answer && !was_referred) co_await Sleep(patience / 4);
    }
  }

  manyways::Address leader_ = Random().Pick(Members("server"));
};

}  // namespace libraft
