#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/trace_files/record_source.h"
#include "runtime_core/trace/header.pb.h"
#include "runtime_core/trace/record.h"
#include "runtime_core/trace/record_coding.h"

namespace manyways {

// Streams the records of one process, from its segments and then its tail. It holds one record and one block at a time.
// A copy continues reading independently of the original.
class ProcessTrace {
 public:
  ProcessTrace(trace::Header header, ProcessFiles files);

  const trace::Header& header() const { return *header_; }

  // Reads the next record, whose bytes are valid until the next call. The last is kEnd if the process ended well.
  // Otherwise gap() says what stopped the reading. An input before that, or before a kGap, may lack its outcome and
  // some of its values.
  bool Next(TraceRecord& record);
  const std::string& gap() const { return gap_; }
  // Whether the only cause of gap() is that the process died.
  bool died() const { return died_; }
  // If the process died, returns a time on its own clock at which it was still alive, or zero if none is known.
  Time alive_at() const { return source_.alive_at(); }

 private:
  // Skips to the next landmark, and sets `record` to a kGap that describes the skipped part.
  bool Resume(std::string cause, TraceRecord& record);
  bool Stop(std::string gap);

  std::shared_ptr<const trace::Header> header_;
  RecordSource source_;
  std::string bytes_;
  size_t taken_ = 0;
  RecordCoder coder_;
  uint64_t inputs_ = 0;
  bool ended_ = false;
  bool died_ = false;
  std::string lost_;  // The text of the last kGap record.
  std::string gap_;
};

// One host's processes, in the order in which they ran.
struct HostTrace {
  struct Process {
    ProcessTrace trace;
    std::string gap_before = {};  // Empty unless the files of an earlier process are missing.
  };

  std::vector<Process> processes;
};

struct TraceFolder {
  // Describes the whole run. It is the first process's header, with the members and hosts that a cluster has gained
  // since. Each member is on the last host that ran it.
  const trace::Header& header() const { return *run_header; }
  // Whether any process knew `member` to be on `host`, or could not rule that out.
  bool MayHaveRunOn(uint32_t member, std::string_view host) const;

  std::shared_ptr<const trace::Header> run_header;
  std::vector<HostTrace>
      hosts;  // Never empty. In the order of the `hosts` of the oldest process's header, and then of the later ones.
  std::vector<std::string> absent_hosts;
  std::vector<std::string> gaps;  // Unreadable files, and the absent hosts.
  std::vector<std::filesystem::path> files;
  uint64_t bytes = 0;
};

// Throws InputError if the folder holds no readable trace, one of a newer format, or those of different runs.
TraceFolder OpenTraceFolder(const std::filesystem::path& folder);

}  // namespace manyways
