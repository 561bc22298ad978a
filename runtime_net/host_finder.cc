#include "runtime_net/host_finder.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "base/errors.h"
#include "base/text/printable.h"
#include "runtime_core/observing/logging.h"
#include "runtime_net/address_choice.h"
#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

constexpr const char* kNoUsableAddress = "it has no address that the other hosts can send to";

std::string CannotFind(const Cluster::Host& host, std::string_view cause) {
  return fmt::format("{}: cannot find {}: {}", host.place, Quoted(host.machine), cause);
}

std::vector<Endpoint> RequireAddressesOf(const Cluster::Host& host, const Resolver& resolve) {
  try {
    std::vector<Endpoint> addresses = UsableAddresses(resolve(host.machine));
    if (addresses.empty()) throw std::runtime_error(kNoUsableAddress);
    return addresses;
  } catch (const std::runtime_error& cause) {
    throw EnvironmentError(CannotFind(host, cause.what()));
  }
}

}  // namespace

HostFinder::HostFinder(Cluster cluster, AddressBook& book, const Resolver& resolve)
    : cluster_(std::move(cluster)), book_(book), lookups_(resolve) {
  BeginLookups();
  const Cluster::Host& own = cluster_.own();
  if (IsFixed(own) && !own.machine.empty()) StateOf(own).addresses = RequireAddressesOf(own, resolve);
  for (const NameLookups::Result& result : lookups_.Take(kPatience)) TakeLookup(result);
  std::vector<std::vector<Endpoint>> addresses;
  for (const Cluster::Host& host : cluster_.hosts) {
    const State& state = StateOf(host);
    if (state.addresses.empty() && state.problem.empty()) Complain(host, "the lookup takes long");
    addresses.push_back(state.addresses);
  }
  listening_ = ChooseListening(cluster_, addresses);
  for (const Cluster::Host& host : cluster_.hosts) {
    if (!host.machine.empty() || ChooseAddress({host.ip}, listening_)) continue;
    throw InputError(fmt::format("{}: {} cannot be reached from {}, where this host listens", host.place,
                                 fmt::streamed(Endpoint{host.ip.ip, host.port}), fmt::streamed(listening_)));
  }
  if (IsFixed(own) && IsWildcard(listening_)) {
    Warn(
        fmt::format("{}: on this machine {} stands for loopback, so this host listens on all its addresses; to choose "
                    "one, set listen_address",
                    own.place, Quoted(own.machine)));
  }
  FillBook();
}

void HostFinder::Adopt(Cluster cluster) {
  cluster_ = std::move(cluster);
  BeginLookups();
  FillBook();
}

void HostFinder::BeginLookups() {
  for (const Cluster::Host& host : cluster_.hosts) {
    if (numbers_.emplace(host.name, states_.size()).second) states_.push_back({.name = host.name});
    State& state = StateOf(host);
    if (state.machine != host.machine) state = {.name = host.name, .machine = host.machine};
    if (host.machine.empty()) {
      state.addresses = {host.ip};
    } else if (!IsFixed(host)) {
      lookups_.Begin(host.machine);
    }
  }
}

void HostFinder::Advance(Time now) {
  const std::vector<NameLookups::Result> results = lookups_.Take();
  for (const NameLookups::Result& result : results) TakeLookup(result);
  if (!results.empty()) FillBook();

  // Anybody can cause doubts, so they must not cause a lookup each.
  const bool doubts_all = now - doubted_at_ >= kSilence && std::exchange(has_doubts_, false);
  if (doubts_all) doubted_at_ = now;
  for (const Cluster::Host& host : cluster_.hosts) {
    if (host.machine.empty() || IsFixed(host)) continue;
    State& state = StateOf(host);
    if (state.is_awaited && !state.awaited_since) state.awaited_since = now;
    const bool is_silent = now - state.awaited_since.value_or(now) >= kSilence;
    const bool is_due = (is_silent || !state.is_found) && now - state.looked_up_at >= state.pause;
    if (!is_due && !doubts_all) continue;
    if (is_due) state.pause = std::min(2 * state.pause, kLongestPause);
    state.looked_up_at = now;
    lookups_.Begin(host.machine);
  }
}

void HostFinder::TakeLookup(const NameLookups::Result& result) {
  const std::vector<Endpoint> addresses = UsableAddresses(result.addresses);
  for (const Cluster::Host& host : cluster_.hosts) {
    if (host.machine != result.name || IsFixed(host)) continue;
    if (addresses.empty()) {
      Complain(host, result.addresses.empty() ? result.error : kNoUsableAddress);
    } else if (State& state = StateOf(host); std::exchange(state.addresses, addresses) != addresses) {
      state.problem.clear();
    }
  }
}

void HostFinder::Complain(const Cluster::Host& host, const std::string& problem) {
  if (std::exchange(StateOf(host).problem, problem) != problem)
    Warn(CannotFind(host, problem) + "; this host keeps trying");
}

std::optional<Endpoint> HostFinder::OutwardAddress() {
  if (IsLoopback(listening_)) return std::nullopt;
  if (!IsWildcard(listening_)) return listening_;
  for (const Cluster::Host& host : cluster_.hosts) {
    const std::optional<Endpoint> peer = ChooseAddress(StateOf(host).addresses, listening_);
    if (!peer || IsLoopback(*peer)) continue;
    if (const std::optional<Endpoint> source = SourceAddressFor({peer->ip, host.port})) return source;
  }
  return std::nullopt;
}

std::optional<Endpoint> HostFinder::AddressOf(const Cluster::Host& host, const std::optional<Endpoint>& outward) {
  if (IsFixed(host) && !IsWildcard(listening_)) return listening_;
  const State& state = StateOf(host);
  if (outward && IsNamedAfterThisMachine(host, state.addresses)) return outward;
  if (host.machine.empty()) return host.ip;
  const std::optional<Endpoint> address = ChooseAddress(state.addresses, listening_);
  if (!address && !state.addresses.empty() && state.problem.empty()) {
    Complain(host, fmt::format("it has no address that {} can reach", fmt::streamed(listening_)));
  }
  return address;
}

void HostFinder::FillBook() {
  book_.GrowTo(cluster_.members);
  std::vector<AddressBook::Entry> entries(book_.size());
  const std::optional<Endpoint> outward = OutwardAddress();
  for (const Cluster::Host& host : cluster_.hosts) {
    const std::optional<Endpoint> address = AddressOf(host, outward);
    StateOf(host).is_found = address.has_value();
    const bool listens_elsewhere = host.listens_elsewhere() || (IsFixed(host) && IsWildcard(listening_));
    uint16_t port = host.port;
    for (const uint32_t member : host.members) {
      entries[member] = {address ? Endpoint{address->ip, port} : Endpoint(), numbers_.at(host.name), port,
                         listens_elsewhere};
      ++port;
    }
  }
  filled_.resize(entries.size());
  for (uint32_t member = 0; member < entries.size(); ++member) {
    AddressBook::Entry entry = entries[member];
    const AddressBook::Entry before = std::exchange(filled_[member], entry);
    const bool says_nothing_new = entry.endpoint == before.endpoint || entry.endpoint == Endpoint();
    if (entry.host == before.host && says_nothing_new) entry.endpoint = book_[member].endpoint;
    book_.Set(member, entry);
  }
}

}  // namespace manyways
