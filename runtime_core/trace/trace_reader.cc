#include "runtime_core/trace/trace_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/errors.h"
#include "base/text/printable.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

struct Listing {
  std::set<std::filesystem::path> segments;
  std::set<std::filesystem::path> tails;
  uint64_t bytes = 0;
};

Listing ListFiles(const std::filesystem::path& folder) {
  Listing files;
  try {
    // The search is recursive, because traces gathered from several machines are often kept in one folder each.
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      const bool is_tail = entry.path().extension() == kTailExtension;
      if ((!is_tail && entry.path().extension() != kSegmentExtension) || !entry.is_regular_file()) continue;
      (is_tail ? files.tails : files.segments).insert(entry.path());
      files.bytes += entry.file_size();
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw InputError(
        fmt::format("{}: cannot read this folder: {}", Printable(folder.string()), error.code().message()));
  }
  if (files.segments.empty()) {
    throw InputError(fmt::format("{}: no {} file here; {}", Printable(folder.string()), kSegmentExtension,
                                 files.tails.empty() ? "make one with --record" : "a tail is of no use without one"));
  }
  return files;
}

[[noreturn]] void RefusePair(const std::filesystem::path& path, std::string_view cause,
                             const std::filesystem::path& other) {
  throw InputError(fmt::format("{}: {} {}", Printable(path.string()), cause, Printable(other.string())));
}

// Only a host of a cluster can be restarted within a run. A process without a cluster file is identified by its random
// ports.
bool IsAnotherRunOfItsHost(const trace::Header& one, const trace::Header& other) {
  if (one.process() == other.process() || one.host() != other.host()) return false;
  return one.runtime() != "net" ||
         (one.host() == kLoneHost && one.endpoints() != other.endpoints() && one.first_file() == other.first_file());
}

struct Process {
  trace::Header header;
  ProcessFiles files = {};
};

void AddSegment(const std::filesystem::path& path, const trace::Header& header, std::vector<Process>& processes) {
  auto own = processes.end();
  for (auto process = processes.begin(); process != processes.end(); ++process) {
    const bool same_process = process->header.process() == header.process();
    if (IsAnotherRunOfItsHost(process->header, header) ||
        (process == processes.begin() && !DifferenceOfRuns(process->header, header).empty())) {
      RefusePair(path, "is from another run than", process->files.segments.begin()->second);
    }
    if (same_process) own = process;
  }
  if (own == processes.end()) own = processes.insert(own, {header});
  const auto [segment, is_new] = own->files.segments.emplace(header.segment(), path);
  if (!is_new) RefusePair(path, "is a copy of", segment->second);
}

void AddTail(const std::filesystem::path& path, std::vector<Process>& processes, std::vector<std::string>& gaps) {
  const TailReader tail(path);
  if (!tail.problem().empty()) return gaps.push_back(tail.problem());
  const auto own =
      std::ranges::find(processes, tail.process(), [](const Process& process) { return process.header.process(); });
  if (own == processes.end()) return gaps.push_back(Printable(path.string()) + ": its process left no segment");
  if (own->files.tail) RefusePair(path, "is a copy of", *own->files.tail);
  own->files.tail = path;
}

// A host's clock may be set back while it is down, so processes are ordered by their file numbers where possible. The
// numbers restart in a new folder, and the clock decides in that case.
void SortByAge(std::vector<Process>& processes) {
  std::set<std::filesystem::path> folders;
  std::set<uint64_t> numbers;
  for (const Process& process : processes) {
    folders.insert(process.files.segments.begin()->second.parent_path());
    numbers.insert(process.header.first_file());
  }
  const bool numbers_tell = folders.size() == 1 && numbers.size() == processes.size();
  std::ranges::stable_sort(processes, {}, [&](const Process& process) {
    return std::pair(numbers_tell ? 0 : process.header.clock_origin(), process.header.first_file());
  });
}

HostTrace MakeHost(std::vector<Process> processes) {
  SortByAge(processes);
  HostTrace host;
  uint64_t next_file = 1;
  for (Process& process : processes) {
    const trace::Header& header = process.header;
    std::string gap;
    if (header.first_file() > next_file) {
      gap = fmt::format(
          "host {}: what it recorded before its file {} is {}", Printable(header.host()), header.first_file(),
          header.keeps_newest() && next_file == 1 ? "gone, since the recording keeps only its newest" : "missing");
    }
    next_file = header.first_file() + process.files.segments.rbegin()->first + 1;
    host.processes.push_back({{std::move(process.header), std::move(process.files)}, std::move(gap)});
  }
  return host;
}

std::vector<std::string> NameHosts(const std::vector<Process>& processes) {
  std::vector<const trace::Header*> headers;
  headers.reserve(processes.size());
  for (const Process& process : processes) headers.push_back(&process.header);
  std::ranges::stable_sort(headers, {}, &trace::Header::clock_origin);
  std::vector<std::string> names;
  std::set<std::string_view> named;
  for (const trace::Header* const header : headers) {
    for (const std::string& name : header->hosts()) {
      if (named.insert(name).second) names.push_back(name);
    }
  }
  return names;
}

trace::Header DescribeRun(const std::vector<HostTrace>& hosts) {
  std::vector<const trace::Header*> headers;
  for (const HostTrace& host : hosts) {
    for (const HostTrace::Process& process : host.processes) headers.push_back(&process.trace.header());
  }
  trace::Header run = *headers.front();
  std::ranges::stable_sort(headers, {}, &trace::Header::clock_origin);
  for (const trace::Header* const header : headers) AddToRun(*header, run);
  return run;
}

}  // namespace

bool TraceFolder::MayHaveRunOn(uint32_t member, std::string_view host) const {
  const auto allows = [&](const HostTrace::Process& process) { return MayRunOn(process.trace.header(), member, host); };
  return std::ranges::any_of(hosts, [&](const HostTrace& any) { return std::ranges::any_of(any.processes, allows); });
}

ProcessTrace::ProcessTrace(trace::Header header, ProcessFiles files)
    : header_(std::make_shared<const trace::Header>(std::move(header))),
      source_(header_->host(), header_->process(), header_->keeps_newest(), std::move(files)) {}

bool ProcessTrace::Next(TraceRecord& record) {
  while (!ended_) {
    std::string_view rest(bytes_.data() + taken_, bytes_.size() - taken_);
    const RecordCoder::Found found = coder_.Take(rest, record);
    if (found == RecordCoder::Found::kNonsense) return Resume(source_.Blame("invalid record in"), record);
    if (found == RecordCoder::Found::kRecord) {
      taken_ = bytes_.size() - rest.size();
      if (record.kind == TraceRecord::Kind::kLandmark) continue;
      inputs_ += record.kind == TraceRecord::Kind::kOutcome ? 1 : 0;
      ended_ = record.kind == TraceRecord::Kind::kEnd;
      return true;
    }
    bytes_.erase(0, taken_);
    // A replay reads many processes at once, and each would keep the memory of its largest record.
    if (std::exchange(taken_, 0) > 4 * kLargestBlock) bytes_.shrink_to_fit();
    std::string piece;
    const RecordSource::Found more = source_.Read(piece);
    if (more == RecordSource::Found::kNothing) {
      died_ = source_.died();
      return Stop(source_.problem());
    }
    if (more == RecordSource::Found::kLater) {
      bytes_ = std::move(piece);
      return Resume(source_.problem(), record);
    }
    bytes_ += piece;
  }
  return false;
}

bool ProcessTrace::Resume(std::string cause, TraceRecord& record) {
  const std::string front = RecordCoder::FrontOfLandmark(header_->process());
  while (true) {
    const size_t at = bytes_.find(front, taken_);
    std::string_view rest = std::string_view(bytes_).substr(std::min(at, bytes_.size()));
    const RecordCoder::Found found = coder_.Take(rest, record);
    if (found == RecordCoder::Found::kNonsense) {
      taken_ = at + 1;
      continue;
    }
    if (found == RecordCoder::Found::kRecord) {
      taken_ = bytes_.size() - rest.size();
      break;
    }
    bytes_.erase(0, at != std::string::npos ? at : bytes_.size() - std::min(bytes_.size() - taken_, front.size()));
    taken_ = 0;
    std::string piece;
    const RecordSource::Found more = source_.Read(piece);
    if (more == RecordSource::Found::kNothing) return Stop(std::move(cause));
    if (more == RecordSource::Found::kLater) bytes_.clear();
    bytes_ += piece;
  }
  const uint64_t lost = record.count - std::min(std::exchange(inputs_, record.count), record.count);
  lost_ = fmt::format("{}; {} events are lost, up to {:.9g} s of that process", cause, lost, ToSeconds(record.now));
  record = {.kind = TraceRecord::Kind::kGap, .now = record.now, .clock = record.clock, .count = lost, .bytes = lost_};
  return true;
}

bool ProcessTrace::Stop(std::string gap) {
  gap_ = std::move(gap);
  ended_ = true;
  bytes_ = {};
  return false;
}

TraceFolder OpenTraceFolder(const std::filesystem::path& folder) {
  TraceFolder result;
  std::vector<Process> processes;
  const Listing files = ListFiles(folder);
  for (const std::filesystem::path& path : files.segments) {
    SegmentReader segment(path);
    if (trace::Header header; segment.ReadHeader(header)) {
      AddSegment(path, header, processes);
    } else {
      result.gaps.push_back(segment.problem());
    }
  }
  if (processes.empty()) throw InputError(result.gaps.front());
  for (const std::filesystem::path& path : files.tails) AddTail(path, processes, result.gaps);
  result.files.assign(files.segments.begin(), files.segments.end());
  result.files.insert(result.files.end(), files.tails.begin(), files.tails.end());
  result.bytes = files.bytes;

  std::vector<std::string> names = NameHosts(processes);
  std::map<std::string, std::vector<Process>> by_host;
  for (Process& process : processes) {
    const std::string name = process.header.host();
    if (std::ranges::count(names, name) == 0) names.push_back(name);
    by_host[name].push_back(std::move(process));
  }
  for (const std::string& name : names) {
    if (auto own = by_host.extract(name)) {
      result.hosts.push_back(MakeHost(std::move(own.mapped())));
    } else {
      result.absent_hosts.push_back(name);
      result.gaps.push_back(fmt::format("host {} left no trace", Printable(name)));
    }
  }
  result.run_header = std::make_shared<const trace::Header>(DescribeRun(result.hosts));
  return result;
}

}  // namespace manyways
