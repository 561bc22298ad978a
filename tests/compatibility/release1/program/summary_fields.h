#pragma once

// The parts of a Summary that neither a Simulation nor a Service fills in, and the measurements, whose values no test
// can know. A program may still name them.

#include <concepts>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "runtime_sim/simulation.h"

namespace archive::summary_fields {

using manyways::Address;
using manyways::Duration;
using manyways::Summary;
using manyways::Time;
using Replay = Summary::Replay;
using Sweep = Summary::Sweep;
using Sync = Summary::Sync;
using Texts = std::vector<std::string>;

// Whether each of the fields can be read as a T.
template <typename T, typename Owner, typename... Fields>
constexpr bool Are(Fields Owner::*... /*fields*/) {
  return (std::convertible_to<Fields, T> && ...);
}

static_assert(Are<double>(&Summary::run_seconds) && Are<uint64_t>(&Summary::peak_rss_bytes));
static_assert(Are<std::optional<Summary::Recording>>(&Summary::recording));

static_assert(Are<std::optional<Sync>>(&Summary::sync));
static_assert(Are<std::string>(&Sync::mode, &Sync::partition));
static_assert(Are<uint64_t>(&Sync::rounds, &Sync::local_messages, &Sync::remote_messages, &Sync::slow_messages,
                            &Sync::null_messages, &Sync::lost_members));
static_assert(Are<std::optional<Duration>>(&Sync::lookahead) && Are<Duration>(&Sync::max_extra_delay));
static_assert(Are<double>(&Sync::mean_extra_delay_seconds));
static_assert(Are<std::optional<double>>(&Sync::eot_quality, &Sync::eit_quality));
static_assert(Are<std::vector<uint32_t>>(&Sync::lost_ranks));
static_assert(Are<std::optional<Sync::Relaxation>>(&Sync::relaxation) && Are<bool>(&Sync::Relaxation::adaptive));
static_assert(Are<Duration>(&Sync::Relaxation::mean_window, &Sync::Relaxation::widest_window));
static_assert(Are<std::vector<Sync::Rank>>(&Sync::ranks));
static_assert(Are<uint64_t>(&Sync::Rank::members, &Sync::Rank::events, &Sync::Rank::most_bytes_in_flight));
static_assert(Are<std::vector<std::pair<std::string, double>>>(&Sync::Rank::seconds));
static_assert(Are<std::vector<uint64_t>>(&Sync::Rank::sent));

static_assert(Are<std::optional<Replay>>(&Summary::replay) && Are<Texts>(&Replay::gaps, &Replay::notices));
static_assert(Are<std::optional<Replay::Divergence>>(&Replay::divergence));
static_assert(Are<uint64_t>(&Replay::Divergence::event, &Replay::Divergence::first_difference));
static_assert(Are<Time>(&Replay::Divergence::time) && Are<Address>(&Replay::Divergence::node));
static_assert(Are<std::string>(&Replay::Divergence::input, &Replay::Divergence::cause));
static_assert(Are<Texts>(&Replay::Divergence::expected, &Replay::Divergence::happened));
static_assert(Are<std::optional<Replay::Violation>>(&Replay::violation));
static_assert(Are<uint64_t>(&Replay::Violation::event) && Are<bool>(&Replay::Violation::follows_a_gap));
static_assert(Are<Time>(&Replay::Violation::time) && Are<Address>(&Replay::Violation::node));
static_assert(Are<std::string>(&Replay::Violation::input, &Replay::Violation::property));
static_assert(Are<std::optional<Replay::CarriedOn>>(&Replay::carried_on));
static_assert(Are<uint64_t>(&Replay::CarriedOn::event, &Replay::CarriedOn::messages_in_flight));
static_assert(Are<Time>(&Replay::CarriedOn::time) && Are<std::string>(&Replay::CarriedOn::reason));
static_assert(Are<std::vector<Replay::Process>>(&Replay::processes) && Are<std::string>(&Replay::Process::host));
static_assert(Are<uint64_t>(&Replay::Process::events, &Replay::Process::digest));

static_assert(Are<std::optional<Sweep>>(&Summary::sweep) && Are<uint64_t>(&Sweep::seeds, &Sweep::processes));
static_assert(Are<Duration>(&Sweep::longest_run) && Are<std::map<std::string, uint64_t>>(&Sweep::held));
static_assert(Are<std::vector<Sweep::FailedSeed>>(&Sweep::failures) && Are<uint64_t>(&Sweep::FailedSeed::seed));
static_assert(Are<std::string>(&Sweep::FailedSeed::kind, &Sweep::FailedSeed::property, &Sweep::FailedSeed::explanation,
                               &Sweep::FailedSeed::command));
static_assert(Are<Time>(&Sweep::FailedSeed::at) && Are<std::optional<uint64_t>>(&Sweep::FailedSeed::digest));

static_assert(Are<std::optional<Summary::Shrinking>>(&Summary::shrinking));
static_assert(Are<std::string>(&Summary::Shrinking::file) && Are<Duration>(&Summary::Shrinking::duration));
static_assert(Are<uint64_t>(&Summary::Shrinking::runs, &Summary::Shrinking::faults_before,
                            &Summary::Shrinking::faults));
static_assert(Are<bool>(&Summary::Shrinking::is_complete));

static_assert(Are<std::optional<Summary::Determinism>>(&Summary::determinism));
static_assert(Are<std::optional<Replay::Divergence>>(&Summary::Determinism::difference));

}  // namespace archive::summary_fields
