#pragma once

#include <concepts>
#include <cstddef>
#include <iterator>
#include <stdexcept>
#include <string>
#include <utility>

#include "api/address.h"
#include "api/byte_stream.h"
#include "api/call.h"
#include "api/caller.h"
#include "api/environment.h"
#include "api/ids.h"
#include "api/internal/callback.h"
#include "api/internal/calls_awaiter.h"
#include "api/internal/context.h"
#include "api/internal/payload.h"
#include "api/internal/task_helpers.h"
#include "api/internal/timer_awaiters.h"
#include "api/internal/type_spec.h"
#include "api/message.h"
#include "api/random.h"
#include "api/task.h"
#include "api/time.h"

namespace manyways {

// The base class of every role. One object of a role is one life of one member: it is constructed when the member
// starts, and destroyed when the member crashes. A role lists the messages that it receives, and has a public handler
// for each:
//
//   using Messages = MessageList<Ping>;
//   void On(Address from, const Ping& ping);
//
// A handler may return nothing, a message, a std::optional of a message, or a Task of any of these. A returned message
// is sent as the reply. If the reply must go over a connection whose send queue is full, it is not sent: the peer's
// call times out or, if the peer sent a plain message, the connection breaks.
//
// Messages that only the node's own timers may deliver are listed separately, and their handlers take no sender:
//
//   using Timers = MessageList<Tick>;
//   void On(const Tick& tick);
//
// A node's handlers run one at a time, and a node shares no memory with other nodes. A crash destroys the node's tasks
// and timers, and then the node itself. Any messages, timers and facts that their destructors produce are ignored. An
// exception that escapes from a handler or a spawned task ends the run.
//
// A role may also declare either of the following functions. In both, the `params` parameter may be left out.
//
//   // Returns the member's position in the protocol's own key space, such as its id on a ring. The result must depend
//   // only on the arguments. See Environment::KeyOf().
//   static uint64_t Key(uint64_t seed, uint32_t member, const MyParams& params);
//   // Returns the shortest time-out after which the role reacts to a missing message. It bounds how much the cluster
//   // simulator's slow message relaxation may delay a message.
//   static Duration LeastTimeout(const MyParams& params);
//
// A role that declares Save() and a matching constructor can be checkpointed, which lets a recording discard its oldest
// segments. State is any message type. The runtime saves the node's timers itself, and their ids stay valid. It takes a
// checkpoint only while the action of every timer is a message and no task is waiting. The constructor runs only in
// replay. The facts that it publishes count, and all else that it does through the API is ignored.
//
//   State Save() const;
//   explicit MyRole(const State& saved);
//   bool CanSave() const;  // Optional. Checkpoints are postponed while it returns false.
//
// Finally, a role may declare a prefetch hint, which affects only the speed of the simulators. The function may read
// the node's own fields, and must not call the API.
//
//   // Returns the memory outside the object that most handlers read, such as a routing table. The simulators prefetch
//   // up to 2 KiB of it.
//   std::span<const std::byte> BusyMemory() const;
//
// The class has many methods because it is the facade through which a role reaches the runtime. They hold no state.
class Node : public Environment {
 public:
  // The messages that the role receives. A role declares its own list in place of this empty one.
  using Messages = MessageList<>;
  // The messages that only the node's own timers can deliver. A role declares its own list in place of this empty one.
  using Timers = MessageList<>;

  Node() = default;
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  virtual ~Node() = default;

  // Called right after the default constructor, at the first start and at every restart.
  virtual void OnStart() {}

  // Called when the connection to `peer` has broken or could not be made. Of the reliable messages sent to `peer` since
  // the previous such call, only a prefix may arrive, and the send queue is now empty. Sending again opens a new
  // connection, after a back-off that grows while the peer stays unreachable.
  virtual void OnBroken(Address /*peer*/) {}
  // Called when the send queue to `peer` has room again, after a reliable send or HasRoom() found it full.
  virtual void OnRoom(Address /*peer*/) {}

  // Called when the node has accepted a stream, or one that it has connected is open.
  virtual void OnStreamOpened(ByteStream /*stream*/) {}
  // Called when more bytes have arrived on a stream. It is not called again for bytes that the node leaves unread.
  virtual void OnStreamBytes(ByteStream /*stream*/) {}
  // Called when the peer has closed a stream, or has closed it for writing; TCP does not tell these two apart. Bytes
  // may still be unread. The node should call ByteStream::Close() once it has written all that it has to say.
  virtual void OnStreamEnded(ByteStream /*stream*/) {}
  // Called when a stream's send buffer has room again, after TryWrite() or HasRoom() found it full.
  virtual void OnStreamRoom(ByteStream /*stream*/) {}
  // Called when a stream has failed. Its status() gives the cause. The stream is closed when this handler returns.
  virtual void OnStreamFailed(ByteStream /*stream*/) {}

  // Returns the text that the debugger shows for this node, which may have any number of lines. If a role does not
  // override this function, the debugger shows the result of its Save().
  virtual std::string DescribeState() const { return {}; }

  // Returns the address of the running node.
  static Address Self() { return Address::Member(internal::CurrentNode().node->member); }

  // Returns the random stream of this life of the node. Nothing else draws from that stream.
  static RandomStream& Random() { return internal::CurrentNode().node->random; }

  // Returns `count` random bytes for use as secrets. On sockets they come from the operating system, so unlike the
  // draws of Random() no peer can predict them; a recording contains them. In a simulation they are derived from the
  // seed. Throws std::length_error if `count` exceeds 65,536.
  static std::string SecureBytes(size_t count) { return internal::CurrentNode().SecureBytes(count); }

  // Declares that the handler does work which takes `time`, such as checking a signature. The node takes no other input
  // until that work is done, and what the handler sends or syncs after this call waits for it too. Now() stays as it
  // is. On sockets, the call returns once the handler has lasted as long as all that it has declared, so work that it
  // has really done before the call is not counted twice. A negative time counts as zero.
  static void SpendCpuTime(Duration time) { internal::CurrentNode().SpendCpuTime(time); }

  // Returns a member that is drawn uniformly from Members(). It may be down, and it may be this node.
  static Address RandomMember() { return Random().Pick(Members()); }

  // Sends `message` as a datagram, which may be lost, duplicated or reordered. A datagram to Self() crosses the network
  // like any other. Throws DatagramTooLarge if the message takes more than kMaxDatagramBytes.
  template <typename M>
  static void Send(Address to, const M& message) {
    static_assert(kMayFitDatagram<M>, "this struct is too large for a datagram; use SendReliably()");
    internal::CurrentNode().datagrams->Send({.address = to}, EncodeDatagram(message).payload());
  }

  // Queues `message` on the connection to `to`, and opens that connection if there is none. Either the message arrives
  // exactly once, after all earlier reliable messages to the same peer, or OnBroken() is called. If the send queue to
  // that peer is full, returns false and sends nothing. Throws MessageTooLarge if the message takes more than
  // MaxReliableBytes().
  template <typename M>
  [[nodiscard("the queue may be full")]] static bool SendReliably(Address to, const M& message) {
    return internal::CurrentNode().connections->Send({.address = to, .reliable = true},
                                                     EncodeReliable(message).payload());
  }
  // Returns the maximum encoded size of a reliable message, which is the scenario's `connections.max_message_bytes`.
  // Use it to split large data into several messages.
  static size_t MaxReliableBytes() { return internal::CurrentNode().world->max_message_bytes; }
  // Returns whether the send queue to `peer` has room for another message. After a queue has been found full, either
  // OnRoom() or OnBroken() will be called.
  static bool HasRoom(Address peer) { return internal::CurrentNode().connections->HasRoom(peer); }

  // Sends `reply` to `caller`, from the request's handler or at any later time. The reply goes over the connection if
  // the request did, and otherwise as a datagram. If the caller's message was not the request of a call, the reply
  // arrives as a plain message. Returns false, and sends nothing, if the reply is reliable and the send queue is full.
  // The size limits of Send() and SendReliably() apply.
  template <typename M>
  static bool ReplyTo(const Caller& caller, const M& reply) {
    const Delivery delivery = caller.delivery == Delivery::kRequest ? Delivery::kReply : Delivery::kPlain;
    const Caller to{caller.address, delivery, caller.reliable, caller.call};
    if (to.reliable) return internal::CurrentNode().connections->Send(to, EncodeReliable(reply).payload());
    internal::CurrentNode().datagrams->Send(to, EncodeDatagram(reply).payload());
    return true;
  }

  // Runs `action` on this node once `delay` has passed, and returns an id for Cancel(). A negative delay counts as
  // zero. The action is a callable, a callable that returns a Task (which is then spawned), or a message from the
  // role's Timers or Messages (whose handler then runs).
  //
  // The action never runs after Cancel() or after the node has crashed. Timers that are due at the same instant fire in
  // the order in which they were set, and before the messages that arrive at that instant.
  template <typename Action>
  static TimerId After(Duration delay, Action action) {
    return internal::CurrentNode().timers->Set(delay, Duration::zero(), ToCallback(std::move(action)));
  }

  // Runs `action` once `first` has passed, and from then on every `period`, without drift, until the timer is
  // cancelled. The action is anything that After() accepts. A node that was held up skips the ticks that it missed.
  // Throws std::invalid_argument unless `period` is positive.
  template <typename Action>
  static TimerId Every(Duration period, Duration first, Action action) {
    if (period <= Duration::zero()) throw std::invalid_argument("Every() needs a positive period");
    return internal::CurrentNode().timers->Set(first, period, ToCallback(std::move(action)));
  }
  // Runs `action` every `period`, for the first time after one period. Otherwise the same as the overload above.
  template <typename Action>
  static TimerId Every(Duration period, Action action) {
    return Every(period, period, std::move(action));
  }

  // Cancels a timer, and returns whether it was still pending. It is safe to pass any id at any time, even from the
  // timer's own action.
  static bool Cancel(TimerId timer) { return internal::CurrentNode().timers->Cancel(timer); }

  // Runs `task` until it first suspends, and then returns while the task continues in the background. Returns an id for
  // Cancel().
  static TaskId Spawn(Task<> task) {
    task.frame_.promise().spawned = true;
    return internal::CurrentNode().tasks->Spawn(std::exchange(task.frame_, nullptr));
  }
  // Calls `function`, which returns a Task, and spawns that task. The function object is kept until the task ends. Pass
  // a coroutine lambda to this overload without calling it, so that its captures stay alive while it runs.
  template <std::invocable Function>
  static TaskId Spawn(Function function) {
    return Spawn(internal::KeepAndAwait(std::move(function)));
  }

  // Cancels a spawned task, and returns whether the task had not ended yet. The task is destroyed at the point where it
  // is suspended, together with everything that it awaits: destructors run, and its calls are cancelled. A task that is
  // running at this moment continues until it next suspends.
  static bool Cancel(TaskId task) { return internal::CurrentNode().tasks->Cancel(task); }

  // Suspends the task that awaits the result until `delay` has passed:
  //
  //   co_await Sleep(1s);
  static internal::Sleeper Sleep(Duration delay) { return internal::Sleeper(delay); }

  // Sends `request` to `to`, and returns a call that can be awaited for a reply of type R:
  //
  //   const Result<Pong> pong = co_await Call<Pong>(peer, Ping{}, 500ms);
  //
  // The request is sent immediately, as one datagram, and is never retransmitted. The call accepts only the first
  // reply, and only if that reply comes from `to`, arrives before `timeout` has passed, and is meant for this life of
  // the node. Throws DatagramTooLarge if the request takes more than kMaxDatagramBytes.
  template <typename R, typename Request>
  static PendingCall<R> Call(Address to, const Request& request, Duration timeout) {
    static_assert(kMayFitDatagram<Request>, "this struct is too large for a datagram; use CallReliably()");
    return {to, false, EncodeDatagram(request).payload(), timeout};
  }
  // Like Call(), but the request and the reply travel over a connection. If a send queue is full or the connection
  // breaks, the call times out. Throws MessageTooLarge if the request takes more than MaxReliableBytes().
  template <typename R, typename Request>
  static PendingCall<R> CallReliably(Address to, const Request& request, Duration timeout) {
    return {to, true, EncodeReliable(request).payload(), timeout};
  }

  // Waiting for several calls.

  // When awaited, waits until every call in `calls` has received its reply or timed out, and returns the number of
  // replies.
  //
  // The following rules also apply to Any(), FirstToEnd() and AtLeast(). `calls` is a container of PendingCalls, from
  // which the results can be read afterwards. Calls that have not ended stay pending, and may be awaited again. The
  // container must outlive the wait. It may grow during the wait, but if an awaited call is removed from it, the
  // co_await throws std::logic_error.
  template <typename Calls>
  static auto All(Calls& calls) {
    return internal::CallsAwaiter(calls, std::ssize(calls), std::ssize(calls), internal::CountReplies<Calls>);
  }
  // When awaited, waits until one of the calls has a reply, and returns the lowest index of a call that has one.
  // Returns std::nullopt if all calls time out. See All() for the rules on `calls`.
  template <typename Calls>
  static auto Any(Calls& calls) {
    return internal::CallsAwaiter(calls, 1, std::ssize(calls), internal::FirstWithReply<Calls>);
  }
  // When awaited, waits until one of the calls has a reply or has timed out, and returns the lowest index of such a
  // call. Returns std::nullopt if `calls` is empty. To keep a fixed number of calls in flight, replace that call with a
  // new one and wait again. See All() for the rules on `calls`.
  template <typename Calls>
  static auto FirstToEnd(Calls& calls) {
    return internal::CallsAwaiter(calls, 1, 0, internal::FirstDone<Calls>);
  }
  // When awaited, waits until `count` of the calls have replies, and returns true. Returns false as soon as so many
  // calls have timed out that `count` cannot be reached. See All() for the rules on `calls`.
  template <typename Calls>
  static auto AtLeast(size_t count, Calls& calls) {
    const auto wanted = static_cast<ptrdiff_t>(count);
    return internal::CallsAwaiter(calls, wanted, std::ssize(calls) - wanted,
                                  [count](const Calls& ended) { return internal::CountReplies(ended) >= count; });
  }

  // Publishes a fact about this node to the observers. A fact is a value of any message type. No node receives it.
  template <typename Fact>
  static void Publish(const Fact& fact) {
    if constexpr (Message<Fact>) static_cast<void>(internal::kKnownFact<Fact>);
    internal::CurrentNode().Publish(internal::Encode(fact).payload());
  }

 private:
  friend class Disk;

  template <typename M>
  static constexpr bool kMayFitDatagram = ProtobufMessage<M> || sizeof(M) <= kMaxDatagramBytes;

  template <typename M>
  static auto EncodeDatagram(const M& message) {
    auto encoded = internal::Encode(message);
    if (encoded.payload().size > kMaxDatagramBytes) throw DatagramTooLarge(WireName<M>(), encoded.payload().size);
    return encoded;
  }

  template <typename M>
  static auto EncodeReliable(const M& message) {
    auto encoded = internal::Encode(message);
    const size_t limit = MaxReliableBytes();
    if (encoded.payload().size > limit) throw MessageTooLarge(WireName<M>(), encoded.payload().size, limit);
    return encoded;
  }

  template <typename Action>
  static internal::Callback ToCallback(Action action) {
    if constexpr (requires { requires internal::kIsTask<decltype(action())>; }) {
      return internal::Callback([function = std::move(action)] { Spawn(function); });
    } else if constexpr (std::invocable<Action&>) {
      return internal::Callback(std::move(action));
    } else {
      return internal::Callback(internal::OwnMessage<Action>{std::move(action)});
    }
  }
};

}  // namespace manyways
