#include "base/mailboxes.h"

#include <sched.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>

namespace manyways {
namespace {

enum State : uint32_t { kClosed = 0, kOpen = 1, kFull = 2 };  // NOLINT(performance-enum-size)

constexpr size_t kBoxBytes = 64 << 10;
// Waking a process that sleeps takes longer than most answers do. The owner of a box therefore looks into it this many
// times, and offers its core in between, which the other side may need.
constexpr int kLooks = 100;
// If an unrelated process takes the offer, it keeps the core for milliseconds. After an offer that took longer than
// this, none is made for so many times as long.
constexpr std::chrono::microseconds kSlowOffer(500);
constexpr int kRestFactor = 10;

}  // namespace

struct Mailboxes::Box {
  // Returns whether the box was open.
  bool ChangeIfOpen(State next) {
    uint32_t expected = kOpen;
    return state.compare_exchange_strong(expected, next);
  }

  std::atomic<uint32_t> state;
  uint32_t size;
  std::array<char, kBoxBytes - 8> bytes;
};

void Mailboxes::Unmap::operator()(Box* boxes) const { munmap(boxes, 2 * sizeof(Box)); }

Descriptor Mailboxes::MakeMemory() {
  static_assert(sizeof(Box) == kBoxBytes);
  Descriptor memory(memfd_create("mailboxes", MFD_CLOEXEC));
  Checked(ftruncate(memory.get(), 2 * sizeof(Box)));
  return memory;
}

Mailboxes::Mailboxes(const Descriptor& memory, Side side) {
  void* const mapped = mmap(nullptr, 2 * sizeof(Box), PROT_READ | PROT_WRITE, MAP_SHARED, memory.get(), 0);
  Checked(mapped == MAP_FAILED ? -1 : 0);
  boxes_.reset(static_cast<Box*>(mapped));
  own_ = boxes_.get() + (side == Side::kFirst ? 0 : 1);
  other_ = boxes_.get() + (side == Side::kFirst ? 1 : 0);
}

void Mailboxes::Open() { own_->state = kOpen; }

bool Mailboxes::Put(const google::protobuf::MessageLite* message) {
  if (other_->state != kOpen) return false;
  const size_t size = message != nullptr ? message->ByteSizeLong() : SIZE_MAX;
  if (size > other_->bytes.size()) {
    other_->ChangeIfOpen(kClosed);
    return false;
  }
  other_->size = static_cast<uint32_t>(size);
  static_cast<void>(message->SerializeWithCachedSizesToArray(reinterpret_cast<uint8_t*>(other_->bytes.data())));
  return other_->ChangeIfOpen(kFull);
}

std::optional<std::string_view> Mailboxes::Watch() {
  for (int looks = 0; looks < kLooks && own_->state == kOpen && OfferCore();) ++looks;
  if (own_->state.exchange(kClosed) != kFull) return std::nullopt;
  return std::string_view(own_->bytes.data(), std::min<size_t>(own_->size, own_->bytes.size()));
}

bool Mailboxes::OfferCore() {
  const auto before = std::chrono::steady_clock::now();
  if (before < offers_from_) return false;
  sched_yield();
  const auto after = std::chrono::steady_clock::now();
  if (after - before > kSlowOffer) offers_from_ = after + (after - before) * kRestFactor;
  return true;
}

}  // namespace manyways
