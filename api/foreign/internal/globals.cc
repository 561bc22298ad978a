#include "api/foreign/internal/globals.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <vector>

#include "api/foreign/internal/libraries.h"
#include "api/foreign/internal/signals.h"

namespace manyways::internal::foreign {
namespace {

// Fewer pages than this are cheaper to copy than to watch.
constexpr size_t kLeastProtectedPages = 4;

// The memory of the hosted libraries' variables, and whose values it holds.
class VariableMemory {
 public:
  VariableMemory() {
    Libraries::Get().RequireExclusiveUse();
    WatchThisThread();
    for (const auto& [address, pristine] : Libraries::Get().variables()) Divide({address, pristine});
    // AllowWrite() must not allocate.
    copied_.reserve(copied_.size() + protected_.size());
    std::ranges::sort(protected_, {}, &Piece::address);
  }

  // `values` has the bytes of the first so many copied pieces. The others have not been written by their owner.
  void PutInPlace(std::string& values) {
    if (in_place_ == &values) return;
    if (in_place_ != nullptr) {
      in_place_->clear();
      for (const Piece& piece : copied_) in_place_->append(piece.address, piece.pristine.size());
    }
    size_t offset = 0;
    for (const auto& [address, pristine] : copied_) {
      std::memcpy(address, offset < values.size() ? &values[offset] : pristine.data(), pristine.size());
      offset += pristine.size();
    }
    in_place_ = &values;
  }

  // Whatever else calls the libraries, such as their destructors at the exit, must not find pointers to a freed heap.
  void Forget(const std::string& values) {
    if (in_place_ != &values) return;
    in_place_ = nullptr;
    PutOwnInPlace();
  }
  void PutOwnInPlace() { PutInPlace(own_values_); }

  bool AllowWrite(const void* address) {
    char* const start = reinterpret_cast<char*>(reinterpret_cast<uintptr_t>(address) / page_ * page_);
    const auto found = std::ranges::lower_bound(protected_, start, {}, &Piece::address);
    if (found == protected_.end() || found->address != start) return false;
    mprotect(start, page_, PROT_READ | PROT_WRITE);
    copied_.push_back(*found);
    protected_.erase(found);
    return true;
  }

 private:
  struct Piece {
    Piece Part(size_t offset, size_t size) const { return {address + offset, pristine.substr(offset, size)}; }

    char* address;
    std::string_view pristine;
  };

  void Divide(const Piece& whole) {
    const size_t size = whole.pristine.size();
    if (size < kLeastProtectedPages * page_) return copied_.push_back(whole);
    size_t offset = -reinterpret_cast<uintptr_t>(whole.address) % page_;
    copied_.push_back(whole.Part(0, offset));
    const size_t first = offset;
    const size_t end = first + (size - first) / page_ * page_;
    mprotect(whole.address + first, end - first, PROT_READ);
    for (; offset < end; offset += page_) {
      const Piece piece = whole.Part(offset, page_);
      const bool is_pristine = std::string_view(piece.address, page_) == piece.pristine;
      (is_pristine ? protected_ : copied_).push_back(piece);
      if (!is_pristine) mprotect(piece.address, page_, PROT_READ | PROT_WRITE);
    }
    copied_.push_back(whole.Part(end, size - end));
  }

  const size_t page_ = sysconf(_SC_PAGESIZE);
  std::vector<Piece> copied_;
  std::vector<Piece> protected_;
  std::string own_values_;  // The process's, as the loader's run of the constructors has left them.
  std::string* in_place_ = &own_values_;
};

constinit std::mutex turn_mutex;
constinit VariableMemory* memory = nullptr;

// Libraries without variables need no turns.
bool HasVariables() { return !Libraries::Get().variables().empty(); }

}  // namespace

Globals::Globals() {
  for (const Libraries::ThreadLocals& some : Libraries::Get().thread_locals()) thread_locals_ += some.pristine;
  const std::lock_guard lock(turn_mutex);
  if (memory != nullptr) return;
  memory = new VariableMemory;
  std::atexit([] { memory->PutOwnInPlace(); });
}

Globals::~Globals() {
  const std::lock_guard lock(turn_mutex);
  memory->Forget(values_);
}

Globals::Turn::Turn(Globals& globals) : globals_(globals) {
  if (globals_.turns_++ > 0) return;
  globals_.ExchangeThreadLocals();
  if (!HasVariables()) return;
  turn_mutex.lock();
  memory->PutInPlace(globals_.values_);
}

Globals::Turn::~Turn() {
  if (--globals_.turns_ > 0) return;
  globals_.ExchangeThreadLocals();
  if (HasVariables()) turn_mutex.unlock();
}

void Globals::ExchangeThreadLocals() {
  char* kept = thread_locals_.data();
  for (const Libraries::ThreadLocals& some : Libraries::Get().thread_locals()) {
    kept = std::swap_ranges(some.address(), some.address() + some.pristine.size(), kept);
  }
}

bool Globals::AllowWrite(const void* address) { return memory != nullptr && memory->AllowWrite(address); }

}  // namespace manyways::internal::foreign
