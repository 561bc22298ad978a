#pragma once

// Implements the flag --samples.

#include <exception>
#include <optional>
#include <string>

#include "base/output_file.h"
#include "runtime_core/observing/samples.h"

namespace manyways {

bool WantsSamples();

// The file of --samples. It is written as the run goes, because a large run has more samples than memory holds.
class SamplesFile {
 public:
  // Creates the file, if the flag names one. Throws InputError.
  SamplesFile();
  SamplesFile(const SamplesFile&) = delete;
  SamplesFile& operator=(const SamplesFile&) = delete;

  // The result is empty without the flag. It must not outlive this object, and it throws nothing.
  SampleSink Sink();
  // Throws EnvironmentError if any write has failed.
  void Close();

 private:
  void Write(const MetricSample& sample);

  std::optional<OutputFile> file_;
  std::exception_ptr failure_;
};

}  // namespace manyways
