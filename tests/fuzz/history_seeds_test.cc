// Runs the history target without libFuzzer, on its seeds and on the simplest damage to them.

#include <gtest/gtest.h>

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "formats/histories/history_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

namespace manyways {
namespace {

void Feed(const std::string& text) {
  LLVMFuzzerTestOneInput(reinterpret_cast<const uint8_t*>(text.data()), text.size());
}

TEST(HistorySeedsTest, EachIsValidAndSurvivesBeingCutOrLosingAByte) {
  int seeds = 0;
  for (const auto& entry : std::filesystem::directory_iterator("tests/fuzz/seeds/history")) {
    std::ifstream file(entry.path());
    const std::string seed(std::istreambuf_iterator<char>(file), {});
    const std::string name = entry.path().filename();
    EXPECT_NO_THROW(ReadHistory(seed, name, {.keyed = name.starts_with("keyed")})) << name;
    for (size_t at = 0; at <= seed.size(); ++at) {
      Feed(seed.substr(0, at));
      Feed(std::string(seed).erase(at, 1));
    }
    ++seeds;
  }
  EXPECT_GT(seeds, 0);
}

}  // namespace
}  // namespace manyways
