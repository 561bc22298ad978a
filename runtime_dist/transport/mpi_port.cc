#include "runtime_dist/transport/mpi_port.h"

#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <list>
#include <optional>
#include <utility>
#include <vector>

#include "base/errors.h"
#include "runtime_dist/transport/launcher.h"

namespace manyways {
namespace {

// The overhead counted for each message, because MPI keeps a request and a fragment even for an empty one.
constexpr size_t kBytesForRequest = 1024;
constexpr size_t kMaxSpareBuffers = 16;
// This limit prevents a flood of messages from keeping the caller from its other work.
constexpr int kMaxReceivesAtOnce = 64;

std::string Describe(int error) {
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int size = 0;
  MPI_Error_string(error, text.data(), &size);
  return "MPI: " + std::string(text.data(), size);
}

void Check(int result) {
  if (result != MPI_SUCCESS) throw EnvironmentError(Describe(result));
}

// Returns the reason why this MPI set-up cannot be used, or an empty string if it can.
std::string WhyUnfit(int thread_level, uint32_t ranks) {
  if (const std::optional<std::string> sign = ranks == 1 ? SignOfUnseenRanks() : std::nullopt) {
    return fmt::format(
        "{} says that this is one of several ranks, but MPI has started it alone. The launcher is not of the "
        "MPI that this program was built with, {}; use that one's mpirun, or _sim for separate runs",
        *sign, NameOfMpi());
  }
  if (thread_level >= MPI_THREAD_SERIALIZED) return {};
  return fmt::format(
      "{} does not grant MPI_THREAD_SERIALIZED, which the thread that sends heartbeats needs; use an MPI "
      "that was built with threads",
      NameOfMpi());
}

struct Transfer {
  // Returns whether the transfer has completed. A failed transfer never completes.
  bool IsDone() {
    int done = 0;
    if (result == MPI_SUCCESS) result = MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return result == MPI_SUCCESS && done != 0;
  }

  uint32_t peer;
  int tag;
  std::string bytes;
  MPI_Request request = MPI_REQUEST_NULL;
  int result = MPI_SUCCESS;
};

}  // namespace

// The transfers are kept in lists because MPI holds pointers into them.
struct MpiPort::Transfers {
  std::list<Transfer> sends;
  std::list<Transfer> receives;
  std::list<Transfer> abandoned;  // These are kept because MPI may still access their buffers.
  std::vector<bool> gone;
  std::vector<std::string> spare_buffers;
};

MpiPort::MpiPort() : transfers_(std::make_unique<Transfers>()) {
  StayLocalIfAlone();
  int thread_level = 0;
  int value = 0;
  Check(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_level));
  Check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
  Check(MPI_Comm_rank(MPI_COMM_WORLD, &value));
  rank_ = value;
  Check(MPI_Comm_size(MPI_COMM_WORLD, &value));
  ranks_ = value;
  transfers_->gone.resize(ranks_);
  if (const std::string cause = WhyUnfit(thread_level, ranks_); !cause.empty()) {
    MPI_Finalize();
    throw EnvironmentError(cause);
  }
  // Open MPI's TCP transport writes without MSG_NOSIGNAL, so a message to a rank that has died could kill its sender.
  if (ranks_ > 1) std::signal(SIGPIPE, SIG_IGN);
}

MpiPort::~MpiPort() = default;

void MpiPort::Post(uint32_t to, int tag, std::string& bytes) {
  std::list<Transfer>& list = transfers_->gone[to] ? transfers_->abandoned : transfers_->sends;
  Transfer& send = list.emplace_back(Transfer{to, tag, std::exchange(bytes, SpareBuffer())});
  if (!transfers_->gone[to]) bytes_in_flight_ += send.bytes.size() + kBytesForRequest;
  send.result = MPI_Isend(send.bytes.data(), static_cast<int>(send.bytes.size()), MPI_BYTE, static_cast<int>(to), tag,
                          MPI_COMM_WORLD, &send.request);
}

void MpiPort::Progress(const Receiver& receiver) {
  ReapSends();
  StartReceives();
  FinishReceives(receiver);
}

void MpiPort::ReapSends() {
  transfers_->sends.remove_if([this](Transfer& send) {
    if (!send.IsDone()) return false;
    bytes_in_flight_ -= send.bytes.size() + kBytesForRequest;
    Recycle(std::move(send.bytes));
    return true;
  });
}

void MpiPort::StartReceives() {
  for (int started = 0; started < kMaxReceivesAtOnce; ++started) {
    int found = 0;
    MPI_Message message = MPI_MESSAGE_NULL;
    MPI_Status status;
    Check(MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &message, &status));
    if (found == 0) return;
    const auto from = static_cast<uint32_t>(status.MPI_SOURCE);
    if (transfers_->gone[from]) continue;
    int size = 0;
    Check(MPI_Get_count(&status, MPI_BYTE, &size));
    Transfer& receive = transfers_->receives.emplace_back(Transfer{from, status.MPI_TAG, SpareBuffer()});
    receive.bytes.resize(size);
    receive.result = MPI_Imrecv(receive.bytes.data(), size, MPI_BYTE, &message, &receive.request);
  }
}

void MpiPort::FinishReceives(const Receiver& receiver) {
  std::list<Transfer> done;
  std::vector<uint32_t> waiting;  // The senders that have an earlier message still in progress.
  for (auto next = transfers_->receives.begin(); next != transfers_->receives.end();) {
    const auto receive = next++;
    if (std::ranges::find(waiting, receive->peer) != waiting.end()) continue;
    if (receive->IsDone()) {
      done.splice(done.end(), transfers_->receives, receive);
    } else {
      waiting.push_back(receive->peer);
    }
  }
  // The callback may call Abandon(), which changes the lists, so the completed receives were moved out first.
  for (Transfer& receive : done) {
    if (!transfers_->gone[receive.peer]) receiver(receive.peer, receive.tag, receive.bytes);
    Recycle(std::move(receive.bytes));
  }
}

std::string MpiPort::Failure() const {
  for (const std::list<Transfer>* list : {&transfers_->sends, &transfers_->receives}) {
    for (const Transfer& transfer : *list) {
      if (transfer.result != MPI_SUCCESS)
        return Describe(transfer.result) + ", with rank " + std::to_string(transfer.peer);
    }
  }
  return {};
}

void MpiPort::Abandon(uint32_t rank) {
  transfers_->gone[rank] = true;
  for (std::list<Transfer>* list : {&transfers_->sends, &transfers_->receives}) {
    for (auto next = list->begin(); next != list->end();) {
      const auto transfer = next++;
      if (transfer->peer != rank) continue;
      if (list == &transfers_->sends) bytes_in_flight_ -= transfer->bytes.size() + kBytesForRequest;
      transfers_->abandoned.splice(transfers_->abandoned.end(), *list, transfer);
    }
  }
}

std::string MpiPort::SpareBuffer() {
  if (transfers_->spare_buffers.empty()) return {};
  std::string buffer = std::move(transfers_->spare_buffers.back());
  transfers_->spare_buffers.pop_back();
  return buffer;
}

void MpiPort::Recycle(std::string bytes) {
  bytes.clear();
  if (transfers_->spare_buffers.size() < kMaxSpareBuffers) transfers_->spare_buffers.push_back(std::move(bytes));
}

void MpiPort::Finalize() { MPI_Finalize(); }

void MpiPort::Abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace manyways
