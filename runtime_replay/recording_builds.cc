#include "runtime_replay/recording_builds.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "base/errors.h"
#include "base/text/printable.h"
#include "runtime_core/trace/checkpoint.pb.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

using HostsByBuild = std::map<std::string, std::set<std::string>>;

HostsByBuild BuildsOf(const TraceFolder& traces) {
  HostsByBuild builds;
  for (const HostTrace& host : traces.hosts) {
    for (const HostTrace::Process& process : host.processes) {
      builds[process.trace.header().build_id()].insert(process.trace.header().host());
    }
  }
  return builds;
}

// A build that is compiled again, perhaps for a debugger, has another id. If one of the two programs is recognised, the
// other stands for the remaining builds.
std::set<std::string> BuildsFor(const std::string& previous, const HostsByBuild& builds) {
  if (builds.contains(previous)) return {previous};
  const std::string own(OwnBuildId());
  if (!builds.contains(own)) {
    std::vector<std::string> ids;
    for (const auto& [id, hosts] : builds) ids.push_back(id);
    throw InputError(Printable(fmt::format(
        "--previous: neither that build, {}, nor this one, {}, recorded these traces, which are from {}; one of the "
        "two must be the very build that ran",
        previous, own, fmt::join(ids, " and "))));
  }
  std::set<std::string> others;
  for (const auto& [id, hosts] : builds) {
    if (id != own) others.insert(id);
  }
  return others;
}

std::string Notice(const std::string& recorder, const std::set<std::string>& hosts, std::string_view replayer,
                   std::string_view replayer_id) {
  return Printable(
      fmt::format("another build recorded this: {} on {}, while {} is {}", recorder,
                  hosts.size() > 5 ? fmt::format("{} hosts", hosts.size()) : fmt::to_string(fmt::join(hosts, ", ")),
                  replayer, replayer_id));
}

}  // namespace

RecordingBuilds::RecordingBuilds(const TraceFolder& traces, const PreviousBuild* previous)
    : has_previous_(previous != nullptr) {
  const HostsByBuild builds = BuildsOf(traces);
  const trace::Header& header = traces.header();
  const std::string previous_id = has_previous_ ? previous->description().build_id() : "";
  is_swapped_ = header.has_previous() && header.previous().build_id() == OwnBuildId() &&
                header.build_id() == previous_id && previous_id != OwnBuildId();
  if (is_swapped_) return;
  if (has_previous_ && !header.has_previous()) previous_ids_ = BuildsFor(previous_id, builds);
  for (const auto& [id, hosts] : builds) {
    if (previous_ids_.contains(id)) {
      if (id != previous_id) notices_.push_back(Notice(id, hosts, "--previous", previous_id));
    } else if (!id.empty() && id != OwnBuildId()) {
      notices_.push_back(Notice(id, hosts, "this", OwnBuildId()));
    }
  }
  if (has_previous_ && header.has_previous() && header.previous().build_id() != previous_id) {
    notices_.push_back(Notice(header.previous().build_id(), {header.host()}, "--previous", previous_id));
  }
  const bool has_two = header.has_previous() ? header.previous().build_id() != header.build_id() : builds.size() > 1;
  if (has_two && !has_previous_) {
    notices_.emplace_back("more than one build ran; to replay each with its own, name the older with --previous");
  }
}

bool RecordingBuilds::IsForPrevious(const TraceEntry& entry, const trace::Header& process) const {
  if (!has_previous_) return false;
  if (!process.has_previous()) return IsForPrevious(process);
  if (entry.is(TraceRecord::Kind::kStart)) return entry.starts_previous_build() != is_swapped_;
  trace::Checkpoint checkpoint;
  return checkpoint.ParseFromArray(entry.bytes().data(), static_cast<int>(entry.bytes().size())) &&
         checkpoint.is_of_previous_build() != is_swapped_;
}

}  // namespace manyways
