#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "base/errors.h"
#include "runtime_dist/transport/failure_detector.h"
#include "runtime_dist/transport/mpi_port.h"

namespace manyways {

// Thrown when a rank has died and the run cannot continue without it. Every surviving rank eventually throws it.
class RankLost : public EnvironmentError {
 public:
  using EnvironmentError::EnvironmentError;
};

// Carries messages of any size between ranks, in order for each sender, and detects when a rank dies. No call blocks on
// a lost rank. A process has one Communicator, which only its main thread may use. The methods throw EnvironmentError
// if MPI fails.
class Communicator {
 public:
  // Send() blocks as long as necessary to keep the bytes in flight within this limit.
  static constexpr size_t kMaxBytesInFlight = 8 << 20;

  struct Received {
    uint32_t from = 0;
    std::string bytes;
  };
  using Filter = std::function<bool(uint32_t from)>;

  Communicator();

  uint32_t rank() const { return port_.rank(); }
  uint32_t ranks() const { return port_.ranks(); }

  // Sends `bytes` and leaves the string empty. Send() keeps receiving while it is blocked, so all ranks may send before
  // any of them receives. A message to a lost rank is dropped.
  void Send(uint32_t to, std::string& bytes);
  // Advances the transfers without blocking. Messages arrive only during Poll() and the blocking calls, which poll.
  void Poll();
  // Polls until a message from a `wanted` rank is queued or a new loss is detected, for about 10 ms at most.
  void Await(const Filter& wanted);
  // Moves the oldest queued message from a `wanted` rank into `received`. Returns false if there is none.
  bool Take(const Filter& wanted, Received& received);

  // Blocks until a message from `from` arrives. This and the next two methods are for steps that need all ranks, and
  // throw RankLost if a rank is lost.
  std::string Receive(uint32_t from);
  // An all-gather: every rank must call it, and each gets the values of all ranks, indexed by rank.
  std::vector<std::string> ShareWithAll(const std::string& own);
  void RequireAllAlive() const;

  // If `survives` is false, which is the default, Send() throws RankLost when it would have to block after a loss.
  void SetSurvivesLosses(bool survives) { survives_losses_ = survives; }
  // Sets how long a rank on another machine may be silent before it counts as lost.
  void SetPatience(std::chrono::nanoseconds patience);
  const std::vector<uint32_t>& losses() const { return watch_.losses(); }
  bool IsLost(uint32_t rank) const { return watch_.IsLost(rank); }
  uint32_t FirstLive() const;
  // Records a loss that the caller has learned of from a message.
  void NoteLost(uint32_t rank);

  // Ends this process with `status`, and asks the launcher to end the others.
  [[noreturn]] void Abort(int status);

  size_t max_bytes_in_flight() const { return most_in_flight_; }

  // Shuts MPI down, and must be the last call. If the shutdown hangs because the other ranks do not end too, the
  // process exits with `status` after a time-out.
  void Close(int status);

 private:
  using Clock = FailureDetector::Clock;
  enum Tag : uint8_t { kLastPiece, kPiece, kMark, kHeartbeat, kLost, kGoodbye };

  // The caller of these four methods must hold mutex_.
  void Post(uint32_t to, Tag tag, std::string bytes);
  void Sort(uint32_t from, int tag, std::string& bytes);
  void Lose(uint32_t lost);
  void SendHeartbeats(int watchers);

  static void Pause(Clock::time_point since);
  void SendHeartbeatsWhileBusy(const std::stop_token& stop);

  MpiPort port_;
  FailureDetector watch_;
  std::deque<Received> inbox_;
  std::vector<std::string> unfinished_;  // For each sender, the pieces of a large message that have arrived so far.
  bool survives_losses_ = false;
  size_t most_in_flight_ = 0;
  Clock::time_point next_judging_;
  Clock::time_point next_beat_;
  int64_t judgings_with_failure_ = 0;
  uint32_t goodbyes_ = 0;

  // A background thread sends the heartbeats while a long handler keeps the main thread from polling.
  std::mutex mutex_;
  std::atomic<uint64_t> polls_ = 0;
  std::atomic<int64_t> beats_of_patience_;
  std::atomic<int> status_if_stuck_ = kExitEnvironment;
  std::atomic<bool> ending_ = false;
  std::jthread heartbeat_thread_;
};

}  // namespace manyways
