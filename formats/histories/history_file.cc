#include "formats/histories/history_file.h"

#include <array>
#include <cstdint>

#include "base/text/ascii.h"
#include "formats/histories/edn.h"
#include "formats/histories/event_matcher.h"
#include "formats/histories/json.h"
#include "formats/histories/porcupine_records.h"

namespace manyways {
namespace {

// Removes and returns the next word, which is empty at the end of the line.
std::string_view TakeWord(std::string_view& line, std::string_view gaps) {
  TakePrefix(line, line.find_first_not_of(gaps));
  return TakePrefix(line, line.find_first_of(gaps));
}

// Returns whether the line has a number, any word and a function name in a row, whatever separates them. Such a line is
// probably a malformed event, and skipping it could hide the history's only wrong answer. The word ":f" is excluded,
// because the analysis at the end of a Jepsen log contains text such as ":index 3, :f :read".
bool ResemblesEvent(std::string_view line) {
  for (std::array<std::string_view, 3> words; !line.empty();) {
    words = {words[1], words[2], TakeWord(line, " \t,;|[(\xc2\xa0")};
    if (IsWholeNumber(words[0]) && words[1] != ":f" && FunctionNamed(words[2])) return true;
  }
  return false;
}

// A line is an event if it has a process number followed by an event type. Text before the number is the logger's
// prefix, and text after a completion's value is an error message. Both are ignored.
void ReadLogLine(std::string_view line, size_t number, EventMatcher& matcher) {
  for (std::string_view rest = line, before, word; !rest.empty(); before = word) {
    word = TakeWord(rest, " \t");
    if (!IsWholeNumber(before) || !IsEventType(word)) continue;
    EdnReader reader(rest, matcher, number);
    matcher.Take({{number}, std::string(before), std::string(word), reader.Read().AsName(), reader.Read()});
    if (word != ":invoke" || reader.Peek() == '\0') return;
    matcher.Fail(number, "there is more after the invocation's value; write a key and a value as [key value]");
  }
  if (ResemblesEvent(line)) matcher.Fail(number, "it looks like an event, but is not of the form \"3 :ok :read 1\"");
}

// Reads lines such as "INFO jepsen.util - 3 :invoke :cas [1 2]", and skips the others.
void ReadJepsenLog(std::string_view text, EventMatcher& matcher) {
  for (size_t number = 1; !text.empty(); ++number) {
    ReadLogLine(TakePrefix(text, text.find('\n')), number, matcher);
    TakePrefix(text, 1);
  }
}

// The fields that a failure or a time-out adds describe the error, so they cannot change the verdict.
bool IsError(const HistoryEvent& event) { return event.type == ":fail" || event.type == ":info"; }

// Reads an event that Jepsen has written as a map. Those of the nemesis are skipped.
void ReadEventMap(RecordFields& fields, EventPlace place, const HistoryOptions& options, EventMatcher& matcher) {
  const auto required = [&](const std::string& name) {
    const HistoryValue* const value = fields.Take(name);
    if (value == nullptr) matcher.Refuse(place, "an event must be a map with " + name);
    return value;
  };
  const HistoryValue* const process = required(":process");
  if (process->AsName() == ":nemesis") return;
  HistoryEvent event{place, process->Canonical(), required(":type")->AsName(), required(":f")->AsName()};
  if (const HistoryValue* const value = fields.Take(":value")) event.value = *value;
  if (const HistoryValue* const key = fields.Take(options.key_field); key != nullptr && !key->Is("nil")) {
    event.key = *key;
  }
  for (const std::string name : {":index", ":time"}) {
    if (const std::optional<long double> number = fields.TakeNumber(name)) matcher.CheckOrder(place, name, *number);
  }
  if (!IsError(event)) fields.RefuseRest(options.ignored_fields);
  matcher.Take(event);
}

// The same, for a vector.
void ReadEventVector(const std::vector<HistoryValue>& items, EventPlace place, EventMatcher& matcher) {
  constexpr std::string_view kForm = "an event that is a vector must be [process type f value]";
  if (items.size() < 3) matcher.Refuse(place, kForm);
  if (items[0].AsName() == ":nemesis") return;
  HistoryEvent event{place, items[0].Canonical(), items[1].AsName(), items[2].AsName()};
  if (items.size() > 3) event.value = items[3];
  if (items.size() > 4 && !IsError(event)) matcher.Refuse(place, kForm);
  matcher.Take(event);
}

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

void ReadEachValue(std::string_view text, const InputFile& file, Notation notation, bool enclosed,
                   const HistoryValueVisitor& take) {
  if (notation == Notation::kJson) return ReadEachJsonValue(text, file.name(), enclosed, take);
  EdnReader(text, file).ReadEach(enclosed, take);
}

// Gives `matcher` the events of the text, and returns the notation that they are in.
Notation ReadEvents(std::string_view text, const HistoryOptions& options, EventMatcher& matcher) {
  EdnReader start(text, matcher);
  // One vector may hold all the records.
  const bool enclosed = (start.Peek() == '[' || start.Peek() == '(') && NotationOfRecord(start) == Notation::kLog;
  if (enclosed) start.SkipCharacter();
  const Notation notation = NotationOfRecord(start);
  if (notation == Notation::kLog) {
    ReadJepsenLog(text, matcher);
    return notation;
  }
  PorcupineRecords porcupine(options, matcher);
  EventPlace place;
  ReadEachValue(text, matcher, notation, enclosed, [&](const HistoryValue& record, size_t line) {
    place = {line, line == place.line ? place.number_in_line + 1 : 1};
    RecordFields fields(record, matcher, place.Text());
    if (porcupine.Recognises(fields, place)) return porcupine.Take(fields, place);
    if (record.kind == HistoryValue::Kind::kVector) return ReadEventVector(record.items, place, matcher);
    ReadEventMap(fields, place, options, matcher);
  });
  porcupine.Finish();
  return notation;
}

std::string ReadInitial(const std::string& text, Notation notation) {
  if (text == "nil" || text == "null") return "nil";
  // A shell removes the quotes of --initial="abc".
  if (!text.empty() && IsLetter(text.front()) && text != "true" && text != "false") {
    return HistoryValue{.kind = HistoryValue::Kind::kString, .text = text}.Canonical();
  }
  std::vector<std::string> values;
  ReadEachValue(text + '\n', InputFile("--initial"), notation, false,
                [&](const HistoryValue& value, size_t /*line*/) { values.push_back(value.Canonical()); });
  if (values.size() != 1) throw InputError(R"(--initial: give one value, such as 0, nil, [] or '""')");
  return values.front();
}

}  // namespace

RecordedHistory ReadHistory(std::string_view text, std::string_view file, const HistoryOptions& options) {
  EventMatcher matcher(file, options.keyed);
  const Notation notation = ReadEvents(text, options, matcher);
  RecordedHistory history = matcher.TakeHistory();
  history.initial = ReadInitial(options.initial, notation);
  if (!history.operations.empty()) return history;

  if (EdnReader start(text, matcher); notation == Notation::kLog && start.Peek() != '\0') {
    const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
    if (has(":process")) matcher.Fail(start.line(), "this comes before the history's maps; begin a comment with ;");
    if (has("\"process\"")) matcher.Fail(start.line(), "this comes before the JSON; remove it");
  }
  throw InputError(matcher.name() +
                   ": no operations; expected events in EDN or JSON, or lines such as \"3 :invoke :read nil\"");
}

}  // namespace manyways
