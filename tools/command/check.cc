// manyways check: checks whether a recorded history is linearizable.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <sstream>
#include <string>

#include "api/linearizability/history.h"
#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/text_file.h"
#include "formats/histories/history_file.h"
#include "formats/histories/value.h"
#include "tools/command/check/explanation.h"
#include "tools/command/check/key_histories.h"
#include "tools/command/check/searches.h"
#include "tools/command/subcommand.h"

DEFINE_string(model, "register", "register, for one value, or kv, for one at each key");
DEFINE_string(initial, "nil", "the value of the register, or of each key, at the start");
DEFINE_string(nil_read, "absent", "what a read of nil means: absent, as in Porcupine, or any, as in Knossos");
DEFINE_uint64(budget, manyways::History<manyways::RegisterModel>::kUsualBudget,
              "how many dead ends the search may meet, of about 40 bytes each");
DEFINE_string(key_field, "key", "with --model=kv, the field of an event that holds its key");
DEFINE_string(ignore_fields, "", "fields of events that have no bearing on the verdict, separated by commas");

namespace manyways {
namespace {

std::string FieldName(const std::string& text) { return HistoryValue{.text = text}.AsName(); }

HistoryOptions HistoryOptionsOf(const CommandLine& command_line) {
  if (FLAGS_model != "register" && FLAGS_model != "kv") {
    throw InputError(fmt::format("--model: {} is neither register nor kv", Quoted(FLAGS_model)));
  }
  HistoryOptions options{
      .keyed = FLAGS_model == "kv", .key_field = FieldName(FLAGS_key_field), .initial = FLAGS_initial};
  command_line.RequireOnlyWith({"key_field"}, options.keyed, "--model=kv");
  for (const std::string& list : command_line.ValuesOf("ignore_fields")) {
    std::istringstream names(list);
    for (std::string name; std::getline(names, name, ',');) options.ignored_fields.push_back(FieldName(name));
  }
  return options;
}

int CheckHistory(const CommandLine& command_line) {
  if (command_line.arguments().size() != 1) throw InputError("give one argument: the history's file");
  const std::string& file = command_line.arguments().front();
  const HistoryOptions options = HistoryOptionsOf(command_line);
  if (FLAGS_nil_read != "absent" && FLAGS_nil_read != "any") {
    throw InputError(fmt::format("--nil_read: {} is neither absent nor any", Quoted(FLAGS_nil_read)));
  }
  const ValueRules rules{.empty_string_is_nil = options.keyed, .nil_read_fits_any = FLAGS_nil_read == "any"};

  const RecordedHistory history = ReadHistory(ReadTextFile(file), file, options);
  const KeyHistories split = SplitByKey(history, file, rules);
  const Judgement judgement = JudgeKeys(split.keys, FLAGS_budget);
  if (judgement.verdict == Linearity::kUnknown) {
    fmt::print("unknown: the search has used up its budget of {} dead ends; raise --budget\n", FLAGS_budget);
    return kExitEnvironment;
  }
  const bool is_ok = judgement.verdict == Linearity::kLinearizable;
  if (is_ok) {
    fmt::print("ok: the {} operations are linearizable\n", history.operations.size());
  } else {
    fmt::print("not linearizable\n");
  }
  for (const auto& [place, text] : ExplainJudgement(judgement, history, split, rules)) {
    fmt::print("{}:{}: {}\n", Printable(file), place.Text(), text);
  }
  return is_ok ? kExitOk : kExitFinding;
}

}  // namespace

const Subcommand kCheckCommand = {
    .name = "check",
    .usage = {.arguments = "[FLAGS] FILE",
              .purpose = "Judges whether a history is linearizable: a Jepsen log, EDN, JSON or JSON lines.",
              .groups = {{"Judging", {"model", "initial", "nil_read", "budget"}},
                         {"Reading", {"key_field", "ignore_fields"}}},
              .examples = {"{} history.edn --model=kv", "{} history.json --initial=0"}},
    .run = CheckHistory,
};

}  // namespace manyways
