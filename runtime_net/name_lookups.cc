#include "runtime_net/name_lookups.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <set>
#include <system_error>
#include <thread>
#include <utility>

namespace manyways {

struct NameLookups::Shared {
  // A name whose server does not answer holds a thread for seconds, and must not hold up the other names.
  static constexpr size_t kMaxThreads = 16;

  void Work() {
    std::unique_lock lock(mutex);
    while (!waiting.empty()) {
      Result result{.name = std::move(waiting.front())};
      waiting.pop_front();
      lock.unlock();
      try {
        result.addresses = resolve(result.name);
      } catch (const std::exception& cause) {
        result.error = cause.what();
      }
      lock.lock();
      under_way.erase(result.name);
      results.push_back(std::move(result));
      ended.notify_all();
    }
    --threads;
  }

  Resolver resolve;
  std::mutex mutex;
  std::condition_variable ended;
  std::deque<std::string> waiting;
  std::set<std::string> under_way;  // Includes the names that wait.
  std::vector<Result> results;
  size_t threads = 0;
};

NameLookups::NameLookups(Resolver resolve) : shared_(std::make_shared<Shared>()) {
  shared_->resolve = std::move(resolve);
}

NameLookups::~NameLookups() {
  const std::scoped_lock lock(shared_->mutex);
  shared_->waiting.clear();
}

void NameLookups::Begin(const std::string& name) {
  const std::scoped_lock lock(shared_->mutex);
  if (!shared_->under_way.insert(name).second) return;
  try {
    if (shared_->threads < Shared::kMaxThreads) {
      std::thread(&Shared::Work, shared_).detach();
      ++shared_->threads;
    }
    shared_->waiting.push_back(name);
  } catch (const std::system_error& cause) {
    shared_->under_way.erase(name);
    shared_->results.push_back({.name = name, .error = cause.what()});
  }
}

std::vector<NameLookups::Result> NameLookups::Take(Duration patience) {
  std::unique_lock lock(shared_->mutex);
  if (patience > Duration::zero()) shared_->ended.wait_for(lock, patience, [&] { return shared_->under_way.empty(); });
  return std::exchange(shared_->results, {});
}

}  // namespace manyways
