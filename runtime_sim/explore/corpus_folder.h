#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/explore/corpus.h"

namespace manyways::explore {

// The folder of --corpus. It stores the runs and not their behaviours, so it stays valid when the protocol changes.
// docs/exploring.md describes its files.
class CorpusFolder {
 public:
  // Creates the folder if it is missing. Throws InputError.
  explicit CorpusFolder(const std::string& path);

  std::filesystem::path failures() const { return path_ / "failures"; }

  // Returns the stored runs, without those of their faults that `scenario` does not allow or know. Throws InputError.
  std::vector<Corpus::Sighting> Load(const Scenario& scenario) const;
  // Returns the seed that earlier searches had come to, or `first` if they had not come that far.
  uint64_t LoadNextSeed(uint64_t first) const;
  // Replaces the stored runs with the first few thousand of `runs`. Throws EnvironmentError.
  void Save(const std::vector<Corpus::Sighting>& runs, uint64_t next_seed) const;

 private:
  std::filesystem::path path_;
};

}  // namespace manyways::explore
