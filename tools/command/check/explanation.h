#pragma once

#include <vector>

#include "formats/histories/history_file.h"
#include "tools/command/check/key_histories.h"
#include "tools/command/check/key_history.h"

namespace manyways {

// Returns the lines that follow a verdict: the operations of a violation, and each choice in reading the history
// without which the verdict might have been another.
std::vector<HistoryRemark> ExplainJudgement(const Judgement& judgement, const RecordedHistory& history,
                                            const KeyHistories& split, ValueRules rules);

}  // namespace manyways
