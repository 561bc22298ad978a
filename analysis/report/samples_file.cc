#include "analysis/report/samples_file.h"

#include <fmt/format.h>
#include <gflags/gflags.h>

#include "analysis/pages/csv.h"

DEFINE_string(samples, "", "a file for every value that a histogram records, with its time and node, as CSV");

namespace manyways {
namespace {

// A double would lose the nanoseconds of a long run.
std::string ExactSeconds(int64_t nanoseconds) {
  const uint64_t magnitude = nanoseconds < 0 ? -static_cast<uint64_t>(nanoseconds) : nanoseconds;
  return fmt::format("{}{}.{:09}", nanoseconds < 0 ? "-" : "", magnitude / 1'000'000'000, magnitude % 1'000'000'000);
}

}  // namespace

bool WantsSamples() { return !FLAGS_samples.empty(); }

SamplesFile::SamplesFile() {
  if (WantsSamples()) file_.emplace(FLAGS_samples).Write("time_seconds,node,metric,value\n");
}

SampleSink SamplesFile::Sink() {
  if (!file_) return nullptr;
  return [this](const MetricSample& sample) { Write(sample); };
}

void SamplesFile::Write(const MetricSample& sample) try {
  if (!file_ || failure_) return;
  CsvWriter metric;
  metric.AddText(sample.metric);
  file_->Write(fmt::format("{},{},{},{}\n", ExactSeconds(sample.time.time_since_epoch().count()),
                           sample.node.is_member() ? std::to_string(sample.node.member()) : "", metric.text(),
                           sample.is_duration ? ExactSeconds(sample.value) : std::to_string(sample.value)));
} catch (...) {
  failure_ = std::current_exception();
}

void SamplesFile::Close() {
  if (failure_) std::rethrow_exception(failure_);
  if (file_) file_->Close();
}

}  // namespace manyways
