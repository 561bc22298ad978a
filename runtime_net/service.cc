#include "runtime_net/service.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <stdexcept>

#include "base/descriptor.h"
#include "base/text/text_file.h"
#include "runtime_core/observing/logging.h"
#include "runtime_net/deployment.h"

namespace manyways {
namespace {

ScenarioSource SourceOf(const Service::Options& options) {
  ScenarioSource source{.text = options.scenario, .default_duration = "36500d"};
  if (!options.scenario_file.empty()) {
    if (!options.scenario.empty()) throw std::invalid_argument("Service: give a scenario or its file, not both");
    source.file = options.scenario_file;
    source.text = ReadTextFile(options.scenario_file);
  }
  if (!options.overrides.empty())
    source.settings.push_back({.flag = "overrides", .path = "", .value = options.overrides});
  return source;
}

}  // namespace

struct Service::State {
  State(const Protocol& protocol, const Options& options)
      : scenario(protocol, SourceOf(options)),
        deployment(protocol, scenario, options.deployment, [this] { return wants_stop.load(); }),
        summary(std::async(std::launch::async, [this] { return Run(); })) {}

  Summary Run() {
    try {
      Summary result = deployment.Run();
      End();
      return result;
    } catch (...) {
      End();
      throw;
    }
  }

  void End() {
    has_ended = true;
    deployment.runtime().Dismiss();
  }

  std::atomic<bool> has_ended = false;
  std::atomic<bool> wants_stop = false;
  std::atomic<size_t> open_requests = 0;
  std::mutex reloading;
  Scenario scenario;
  Deployment deployment;
  const std::shared_future<Summary> summary;
};

Service::Service(const Protocol& protocol, const Options& options) {
  ReserveStandardDescriptors();
  ConfigureLogging();
  state_ = std::make_unique<State>(protocol, options);
}

Service::~Service() {
  try {
    Stop();
  } catch (const std::exception& error) {
    WriteLogLine(Severity::kError, error.what());
  }
}

void Service::Submit(Address node, std::string_view type, internal::Payload request, Duration timeout,
                     std::function<void(std::optional<internal::Payload>)> done) {
  const std::vector<uint32_t>& own = state_->deployment.cluster().own_members();
  const auto member = std::ranges::lower_bound(own, node.member());
  if (!node.is_member() || member == own.end() || *member != node.member()) {
    throw std::invalid_argument("Ask(): the address is not one of this process's members");
  }
  const size_t limit = state_->scenario.config().connections().max_message_bytes();
  if (request.size > limit) throw MessageTooLarge(type, request.size, limit);

  const OpenRequests::Done end = [&state = *state_, done = std::move(done)](std::optional<internal::Payload> reply) {
    --state.open_requests;
    done(reply);
  };
  const auto job = [&runtime = state_->deployment.runtime(), index = static_cast<uint32_t>(member - own.begin()),
                    copy = internal::PayloadCopy(request.type, request.view()), timeout,
                    end] { runtime.Ask(index, copy.payload(), timeout, end); };
  if (++state_->open_requests > kMaxOpenRequests || !state_->deployment.mailbox().Post(job)) end(std::nullopt);
}

std::vector<Address> Service::LocalMembers() const {
  const std::vector<uint32_t>& own = state_->deployment.cluster().own_members();
  std::vector<Address> addresses(own.size());
  std::ranges::transform(own, addresses.begin(), Address::Member);
  return addresses;
}

Endpoint Service::EndpointOf(Address member) const {
  const std::optional<Endpoint> endpoint = state_->deployment.EndpointOf(member);
  if (!endpoint) throw std::invalid_argument("EndpointOf(): the address is not a member's");
  return *endpoint;
}

void Service::ReloadCluster() {
  // Otherwise, of two threads, the one that read the file first could put it in force last.
  const std::scoped_lock lock(state_->reloading);
  const auto adopted = std::make_shared<std::promise<void>>();
  const std::future<void> done = adopted->get_future();
  const auto job = [&runtime = state_->deployment.runtime(), cluster = state_->deployment.ReadClusterAgain(), adopted] {
    runtime.Adopt(cluster);
    adopted->set_value();
  };
  if (state_->deployment.mailbox().Post(job)) done.wait();
}

bool Service::IsRunning() const { return !state_->has_ended; }

Summary Service::Wait() { return std::shared_future(state_->summary).get(); }

Summary Service::Stop() {
  state_->wants_stop = true;
  state_->deployment.mailbox().Post([] {});
  return Wait();
}

}  // namespace manyways
