#include "runtime_dist/transport/communicator.h"

#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <utility>

#include "runtime_dist/transport/failure_detector.h"

namespace manyways {
namespace {

using namespace std::chrono_literals;

constexpr size_t kPieceBytes = 1 << 20;
constexpr auto kBeatEvery = 200ms;
// A rank that is busy in a long handler cannot learn that its watcher has died. It therefore sends heartbeats to this
// many ranks: its watcher, and those that would take over.
constexpr int kWatchersWhileBusy = 16;
constexpr auto kJudgeEvery = 25ms;
constexpr auto kLongestAwait = 10ms;
// The time-out of Close() after a loss, when MPI_Finalize() often waits for the dead rank.
constexpr auto kPatienceAfterLoss = 2s;

}  // namespace

Communicator::Communicator()
    : watch_(rank(), ranks()), unfinished_(ranks()), beats_of_patience_(watch_.patience() / kBeatEvery) {
  if (ranks() == 1) return;
  for (uint32_t other = 0; other < ranks(); ++other) {
    if (other != rank()) Post(other, kMark, OwnProcessMark());
  }
  heartbeat_thread_ = std::jthread([this](const std::stop_token& stop) { SendHeartbeatsWhileBusy(stop); });
}

void Communicator::Send(uint32_t to, std::string& bytes) {
  size_t sent = 0;
  for (bool last = false; !last && !IsLost(to); sent += kPieceBytes) {
    last = bytes.size() - sent <= kPieceBytes;
    std::unique_lock lock(mutex_);
    for (Clock::time_point since; port_.bytes_in_flight() + 2 * kPieceBytes > kMaxBytesInFlight; lock.lock()) {
      lock.unlock();
      if (since == Clock::time_point()) since = Clock::now();
      if (!survives_losses_) RequireAllAlive();
      Pause(since);
      Poll();
    }
    if (sent == 0 && last) {
      port_.Post(to, kLastPiece, bytes);
    } else {
      Post(to, last ? kLastPiece : kPiece, bytes.substr(sent, kPieceBytes));
    }
    most_in_flight_ = std::max(most_in_flight_, port_.bytes_in_flight());
  }
  bytes.clear();
}

void Communicator::Poll() {
  if (ranks() == 1) return;
  const std::lock_guard lock(mutex_);
  polls_.store(polls_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  port_.Progress([this](uint32_t from, int tag, std::string& bytes) { Sort(from, tag, bytes); });
  const Clock::time_point now = Clock::now();
  if (now < next_judging_) return;
  next_judging_ = now + kJudgeEvery;
  if (now >= next_beat_) SendHeartbeats(1);
  if (const std::optional<uint32_t> lost = watch_.Judge(now)) Lose(*lost);
  // A transfer fails when its peer dies, but detecting the death can take the whole time-out. A failure is therefore an
  // error only if it persists for twice that long.
  const std::string failure = port_.Failure();
  judgings_with_failure_ = failure.empty() ? 0 : judgings_with_failure_ + 1;
  if (judgings_with_failure_ * kJudgeEvery > 2 * watch_.patience()) throw EnvironmentError(failure);
}

void Communicator::Sort(uint32_t from, int tag, std::string& bytes) {
  watch_.NoteHeard(from);
  if (tag == kMark) {
    watch_.SetMark(from, bytes);
  } else if (tag == kLost) {
    Lose(static_cast<uint32_t>(std::stoul(bytes)));
  } else if (tag == kGoodbye) {
    ++goodbyes_;
  } else if (tag == kLastPiece && unfinished_[from].empty()) {
    inbox_.push_back({from, std::move(bytes)});
  } else if (tag != kHeartbeat) {
    unfinished_[from] += bytes;
    if (tag == kLastPiece) inbox_.push_back({from, std::exchange(unfinished_[from], {})});
  }
}

void Communicator::Await(const Filter& wanted) {
  const size_t known = losses().size();
  const Clock::time_point since = Clock::now();
  for (Poll(); std::ranges::none_of(inbox_, std::cref(wanted), &Received::from) && losses().size() == known; Poll()) {
    if (Clock::now() - since > kLongestAwait) return;
    Pause(since);
  }
}

// Spins at first, because most waits are short. Later it yields and then sleeps, because the awaited rank may need this
// core.
void Communicator::Pause(Clock::time_point since) {
  const Clock::duration waited = Clock::now() - since;
  if (waited > 2ms) {
    std::this_thread::sleep_for(100us);
  } else if (waited > 50us) {
    std::this_thread::yield();
  }
}

bool Communicator::Take(const Filter& wanted, Received& received) {
  const auto oldest = std::ranges::find_if(inbox_, std::cref(wanted), &Received::from);
  if (oldest == inbox_.end()) return false;
  received = std::move(*oldest);
  inbox_.erase(oldest);
  return true;
}

std::string Communicator::Receive(uint32_t from) {
  const Filter wanted = [from](uint32_t sender) { return sender == from; };
  Received received;
  for (; !Take(wanted, received); Await(wanted)) RequireAllAlive();
  return std::move(received.bytes);
}

std::vector<std::string> Communicator::ShareWithAll(const std::string& own) {
  std::vector<std::string> shared(ranks(), own);
  for (uint32_t other = 0; other < ranks(); ++other) {
    if (other != rank()) Send(other, shared[other]);
  }
  for (uint32_t other = 0; other < ranks(); ++other) {
    if (other != rank()) shared[other] = Receive(other);
  }
  return shared;
}

void Communicator::RequireAllAlive() const {
  if (!losses().empty())
    throw RankLost(fmt::format("rank {} of {} was lost, which ends the run", losses().front(), ranks()));
}

void Communicator::SetPatience(std::chrono::nanoseconds patience) {
  watch_.SetPatience(patience);
  beats_of_patience_ = patience / kBeatEvery;
}

uint32_t Communicator::FirstLive() const {
  uint32_t first = 0;
  while (IsLost(first) && first != rank()) ++first;
  return first;
}

void Communicator::NoteLost(uint32_t rank) {
  const std::lock_guard lock(mutex_);
  Lose(rank);
}

// Every rank forwards the news of a loss, in case the rank that detected it dies too. A lost rank that may only have
// been silent is notified as well, so that it exits.
void Communicator::Lose(uint32_t lost) {
  if (lost == rank()) {
    fmt::print(stderr, "rank {} was silent for so long that the others gave it up; see --rank_timeout\n", lost);
    std::_Exit(kExitEnvironment);
  }
  if (!watch_.NoteLost(lost)) return;
  port_.Abandon(lost);
  std::erase_if(inbox_, [&](const Received& received) { return received.from == lost; });
  for (uint32_t other = 0; other < ranks(); ++other) {
    if (other != rank() && (!IsLost(other) || (other == lost && watch_.MayLive(lost))))
      Post(other, kLost, std::to_string(lost));
  }
}

void Communicator::Post(uint32_t to, Tag tag, std::string bytes) { port_.Post(to, tag, bytes); }

void Communicator::SendHeartbeats(int watchers) {
  next_beat_ = Clock::now() + kBeatEvery;
  // With this much in flight, a heartbeat would only queue behind it.
  if (port_.bytes_in_flight() >= kMaxBytesInFlight) return;
  for (uint32_t to = watch_.WatcherOf(rank()); to != rank() && watchers > 0; to = watch_.WatcherOf(to), --watchers) {
    Post(to, kHeartbeat, {});
  }
}

void Communicator::SendHeartbeatsWhileBusy(const std::stop_token& stop) {
  std::mutex unshared;
  std::condition_variable_any sleep;
  std::unique_lock asleep(unshared);
  int64_t beats_stuck = 0;
  for (uint64_t seen = 0; !sleep.wait_for(asleep, stop, kBeatEvery, [&] { return stop.stop_requested(); });) {
    const uint64_t polls = polls_;
    if (std::exchange(seen, polls) != polls) {
      beats_stuck = 0;
    } else if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
      beats_stuck = 0;
      SendHeartbeats(kWatchersWhileBusy);
      port_.ReapSends();
    } else if (++beats_stuck > beats_of_patience_) {
      // A rank that dies at the wrong moment can leave the main thread blocked inside an MPI call, holding the lock.
      if (!ending_) fmt::print(stderr, "rank {} is stuck inside MPI, and gives up\n", rank());
      std::_Exit(status_if_stuck_);
    }
  }
}

void Communicator::Abort(int status) {
  status_if_stuck_ = status;
  ending_ = true;
  const std::lock_guard lock(mutex_);
  MpiPort::Abort(status);
}

void Communicator::Close(int status) {
  status_if_stuck_ = status;
  ending_ = true;
  if (!losses().empty()) SetPatience(kPatienceAfterLoss);
  const std::lock_guard lock(mutex_);
  // MPI may be finalised only once every message has been received. Otherwise MPICH gives up half-way, and its launcher
  // kills the other ranks and reports that instead of their status. A goodbye is a rank's last message.
  const uint32_t awaited = losses().empty() ? ranks() - 1 : 0;
  for (uint32_t other = 1; other <= awaited; ++other) Post((rank() + other) % ranks(), kGoodbye, {});
  const Clock::time_point since = Clock::now();
  while ((port_.bytes_in_flight() > 0 || goodbyes_ < awaited) && Clock::now() - since < watch_.patience() / 2) {
    port_.Progress(
        [this](uint32_t /*from*/, int tag, std::string& /*bytes*/) { goodbyes_ += tag == kGoodbye ? 1 : 0; });
    Pause(since);
  }
  port_.Finalize();
  heartbeat_thread_.request_stop();
  if (heartbeat_thread_.joinable()) heartbeat_thread_.join();
}

}  // namespace manyways
