#include "formats/histories/history_file.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/errors.h"
#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "formats/histories/edn.h"
#include "formats/histories/event_matcher.h"
#include "formats/histories/jepsen_log.h"
#include "formats/histories/jepsen_records.h"
#include "formats/histories/json.h"
#include "formats/histories/porcupine_records.h"

namespace manyways {
namespace {

enum class Notation : uint8_t { kLog, kEdn, kJson };

// Returns the notation of the record that `reader` is at, or kLog if it is at none. A bracket is not enough to identify
// a record, because a log may begin with one too, as in "[main] INFO".
Notation NotationOfRecord(EdnReader reader) {
  const char first = reader.Peek();
  if (first == '\0') return Notation::kLog;
  reader.SkipCharacter();
  if (first == '#') return !reader.rest().empty() && IsLetter(reader.rest().front()) ? Notation::kEdn : Notation::kLog;
  if (first == '{') return reader.Peek() == '"' ? Notation::kJson : Notation::kEdn;
  if (first != '[' && first != '(') return Notation::kLog;
  try {
    reader.Read();
    const HistoryValue type = reader.Read();
    if (!IsEventType(type.AsName())) return Notation::kLog;
    if (type.kind == HistoryValue::Kind::kString) return Notation::kJson;
    return type.text.starts_with(':') ? Notation::kEdn : Notation::kLog;
  } catch (const InputError&) {
    return Notation::kLog;
  }
}

struct Layout {
  Notation notation;
  bool enclosed;  // Whether one vector holds all the records.
};

Layout LayoutOf(std::string_view text) {
  EdnReader reader(text, "");
  const Notation bare = NotationOfRecord(reader);
  if (bare != Notation::kLog || (reader.Peek() != '[' && reader.Peek() != '(')) return {bare, false};
  reader.SkipCharacter();
  return {NotationOfRecord(reader), true};
}

void ReadEachValue(std::string_view text, std::string_view file, Layout layout,
                   const std::function<void(const HistoryValue& value, size_t line)>& take) {
  if (layout.notation == Notation::kJson) return ReadEachJsonValue(text, file, layout.enclosed, take);
  EdnReader(text, file).ReadEach(layout.enclosed, take);
}

void ReadRecords(std::string_view text, std::string_view file, Layout layout, const HistoryOptions& options,
                 EventMatcher& matcher) {
  JepsenRecords jepsen(options, matcher);
  PorcupineRecords porcupine(file, options, matcher);
  std::optional<bool> are_porcupines;
  EventPlace place;
  ReadEachValue(text, file, layout, [&](const HistoryValue& record, size_t line) {
    place = {line, line == place.line ? place.number_in_line + 1 : 1};
    RecordFields fields(record, file, place);
    const bool is_porcupines = PorcupineRecords::Recognises(fields);
    if (std::exchange(are_porcupines, is_porcupines) == !is_porcupines) {
      RefuseAt(file, place, "either all records must be Porcupine's operations, which have an Input, or none");
    }
    if (is_porcupines) return porcupine.Take(fields, place);
    if (record.kind == HistoryValue::Kind::kVector) return jepsen.TakeVector(record.items, place);
    jepsen.TakeMap(fields, place);
  });
  porcupine.Finish();
}

std::string ReadInitial(const std::string& text, Notation notation) {
  if (text == "nil" || text == "null") return "nil";
  // A shell removes the quotes of --initial="abc".
  if (!text.empty() && IsLetter(text.front()) && text != "true" && text != "false") {
    return HistoryValue{.kind = HistoryValue::Kind::kString, .text = text}.Canonical();
  }
  std::vector<std::string> values;
  ReadEachValue(text + '\n', "--initial", {notation, false},
                [&](const HistoryValue& value, size_t /*line*/) { values.push_back(value.Canonical()); });
  if (values.size() != 1) throw InputError(R"(--initial: give one value, such as 0, nil, [] or '""')");
  return values.front();
}

}  // namespace

RecordedHistory ReadHistory(std::string_view text, std::string_view file, const HistoryOptions& options) {
  const Layout layout = LayoutOf(text);
  EventMatcher matcher(file, options.keyed);
  if (layout.notation == Notation::kLog) {
    ReadJepsenLog(text, file, matcher);
  } else {
    ReadRecords(text, file, layout, options, matcher);
  }
  RecordedHistory history = std::move(matcher).Finish();
  history.initial = ReadInitial(options.initial, layout.notation);
  if (!history.operations.empty()) return history;

  EdnReader reader(text, file);
  if (layout.notation == Notation::kLog && reader.Peek() != '\0') {
    if (text.find(":process") != std::string_view::npos) {
      reader.Refuse("this comes before the history's maps; begin a comment with ;");
    }
    if (text.find("\"process\"") != std::string_view::npos) reader.Refuse("this comes before the JSON; remove it");
  }
  throw InputError(Printable(file) +
                   ": no operations; expected events in EDN or JSON, or lines such as \"3 :invoke :read nil\"");
}

}  // namespace manyways
