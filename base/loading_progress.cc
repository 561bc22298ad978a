#include "base/loading_progress.h"

#include <algorithm>
#include <atomic>

namespace manyways {
namespace {

std::atomic<LoadingProgress::Listener> process_listener = nullptr;

}  // namespace

void LoadingProgress::Listen(Listener listener) { process_listener = listener; }

LoadingProgress::~LoadingProgress() {
  if (const Listener listener = process_listener; has_told_ && listener != nullptr) listener({});
}

void LoadingProgress::Update(size_t done, size_t total) {
  const Listener listener = process_listener;
  if (listener == nullptr || since_told_.elapsed() < kInterval) return;
  since_told_ = {};
  has_told_ = true;
  listener(title_ + ", " + std::to_string(100 * done / std::max<size_t>(total, 1)) + "%");
}

}  // namespace manyways
