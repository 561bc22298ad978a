#include "formats/histories/jepsen_log.h"

#include <algorithm>
#include <array>
#include <string>

#include "base/text/ascii.h"
#include "formats/histories/edn.h"

namespace manyways {
namespace {

bool IsNumber(std::string_view word) { return !word.empty() && std::ranges::all_of(word, IsDigit); }

// Returns whether the line has a number, any word and a function name in a row, whatever separates them. Such a line is
// probably a malformed event, and skipping it could hide the history's only wrong answer. The word ":f" is excluded,
// because the analysis at the end of a Jepsen log contains text such as ":index 3, :f :read".
bool ResemblesEvent(std::string_view line) {
  constexpr std::string_view kGaps = " \t,;|[(\xc2\xa0";
  std::array<std::string_view, 3> words;
  for (size_t start = 0; (start = line.find_first_not_of(kGaps, start)) != std::string_view::npos;) {
    words = {words[1], words[2], line.substr(start, line.find_first_of(kGaps, start) - start)};
    start += words[2].size();
    if (IsNumber(words[0]) && words[1] != ":f" && FunctionNamed(words[2])) return true;
  }
  return false;
}

// A line is an event if it has a process number followed by an event type. Text before the number is the logger's
// prefix, and text after a completion's value is an error message. Both are ignored.
void ReadLogLine(std::string_view line, std::string_view file, size_t number, EventMatcher& matcher) {
  std::string_view before;
  for (size_t start = 0; (start = line.find_first_not_of(" \t", start)) != std::string_view::npos;) {
    const std::string_view word = line.substr(start, line.find_first_of(" \t", start) - start);
    start += word.size();
    if (IsNumber(before) && IsEventType(word)) {
      EdnReader reader(line.substr(start), file, number);
      matcher.Take({{number}, std::string(before), std::string(word), reader.Read().AsName(), reader.Read()});
      if (word == ":invoke" && reader.Peek() != '\0') {
        reader.Refuse("there is more after the invocation's value; write a key and a value as [key value]");
      }
      return;
    }
    before = word;
  }
  if (ResemblesEvent(line)) {
    RefuseAt(file, {number}, "it looks like an event, but is not of the form \"3 :ok :read 1\"");
  }
}

}  // namespace

void ReadJepsenLog(std::string_view text, std::string_view file, EventMatcher& matcher) {
  for (size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    ReadLogLine(line, file, number, matcher);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
}

}  // namespace manyways
