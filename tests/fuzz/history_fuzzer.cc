// Histories in every notation. One that can be read must get the same verdict from both searches.

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "base/errors.h"
#include "formats/histories/history_file.h"
#include "tools/command/check/explanation.h"
#include "tools/command/check/key_histories.h"
#include "tools/command/check/searches.h"

namespace manyways {
namespace {

template <typename Search>
Judgement Judge(const KeyHistory& key) {
  uint64_t budget = 1000;
  const Judgement judgement = Search(key).Run(budget);
  if (judgement.unplaceable.has_value() != (judgement.verdict == Linearity::kNotLinearizable)) std::abort();
  return judgement;
}

void Compare(std::string_view text, bool keyed) {
  const ValueRules rules{.empty_string_is_nil = keyed};
  try {
    const RecordedHistory history = ReadHistory(text, "history", {.keyed = keyed});
    const KeyHistories split = SplitByKey(history, "history", rules);
    for (const KeyHistory& key : split.keys) {
      const Judgement first = Judge<BreadthFirstSearch>(key);
      const Linearity second = Judge<DepthFirstSearch>(key).verdict;
      if (first.verdict != second && first.verdict != Linearity::kUnknown && second != Linearity::kUnknown)
        std::abort();
      ExplainJudgement(first, history, split, rules);
    }
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace manyways

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  manyways::Compare(text, false);
  manyways::Compare(text, true);
  return 0;
}
