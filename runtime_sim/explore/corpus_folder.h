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
  // Creates the folder if it is missing. Throws InputError. `scenario` must outlive this object.
  CorpusFolder(const std::string& path, const Scenario& scenario);

  std::filesystem::path failures() const { return path_ / "failures"; }

  // Returns the stored runs, without the faults that name what the protocol no longer has. Returns none if they were
  // made under other rules for faults, which they might break. Throws InputError.
  std::vector<Corpus::Sighting> Load() const;
  // Returns the seed that earlier searches had come to, or `first` if they had not come that far.
  uint64_t LoadNextSeed(uint64_t first) const;
  // Replaces the stored runs with the first few thousand of `runs`. Throws EnvironmentError.
  void Save(const std::vector<Corpus::Sighting>& runs, uint64_t next_seed) const;

 private:
  std::filesystem::path path_;
  const Scenario& scenario_;
};

}  // namespace manyways::explore
