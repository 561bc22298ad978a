#include "formats/histories/json.h"

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "formats/json/json_reader.h"

namespace manyways {
namespace {

class JsonValueReader final : public JsonReader {
 public:
  using Kind = HistoryValue::Kind;

  JsonValueReader(std::string_view text, std::string_view file, const HistoryValueVisitor& take)
      : JsonReader(text, file), take_(take) {}

  void ReadAll(bool enclosed) {
    awaits_enclosure_ = enclosed;
    while (HasMore()) {
      ReadValue();
      if (enclosed && HasMore()) Fail(Line(/*ahead=*/1), "there is more after the history's end");
    }
  }

  bool null() override { return Add({.text = "nil"}); }
  bool boolean(bool value) override { return Add({.text = value ? "true" : "false"}); }
  bool number_integer(number_integer_t value) override { return Add({.text = std::to_string(value)}); }
  bool number_unsigned(number_unsigned_t value) override { return Add({.text = std::to_string(value)}); }
  bool number_float(number_float_t value, const string_t& text) override {
    // An integer of more than 64 bits arrives here too, and `value` has lost its last digits.
    if (text.find_first_of(".eE") == std::string::npos) return Add({.text = text});
    if (value == 0) return Add({.text = "0"});
    return Add({.text = value == std::trunc(value) ? fmt::format("{:.0f}", value) : CanonicalFloat(value)});
  }
  bool string(string_t& value) override { return Add({.kind = Kind::kString, .text = value}); }
  bool key(string_t& name) override { return string(name); }
  bool start_object(size_t /*size*/) override { return Open(Kind::kMap); }
  bool end_object() override { return Close(); }
  bool start_array(size_t /*size*/) override { return std::exchange(awaits_enclosure_, false) || Open(Kind::kVector); }
  bool end_array() override { return open_.empty() || Close(); }

 private:
  bool Open(Kind kind) {
    if (open_.size() > HistoryValue::kDeepest) {
      Fail(Line(), "values may be nested {} deep at most", HistoryValue::kDeepest);
    }
    if (open_.empty()) first_line_ = Line();
    open_.push_back({.kind = kind});
    return true;
  }

  bool Close() {
    HistoryValue value = std::move(open_.back());
    open_.pop_back();
    if (const auto twice = value.Duplicate()) Fail(Line(), "an object has {} twice", Abridged(*twice));
    return Add(std::move(value));
  }

  bool Add(HistoryValue value) {
    if (++parts_ > HistoryValue::kMaxParts) Fail(Line(), "a value may have {} parts at most", HistoryValue::kMaxParts);
    if (open_.empty()) {
      parts_ = 0;
      take_(value, value.kind == Kind::kMap || value.kind == Kind::kVector ? first_line_ : Line());
    } else {
      open_.back().items.push_back(std::move(value));
    }
    return true;
  }

  const HistoryValueVisitor& take_;
  bool awaits_enclosure_ = false;
  std::vector<HistoryValue> open_;  // The collections that have begun and not ended, the outermost first.
  size_t first_line_ = 1;           // Of the outermost.
  size_t parts_ = 0;
};

}  // namespace

void ReadEachJsonValue(std::string_view text, std::string_view file, bool enclosed, const HistoryValueVisitor& take) {
  JsonValueReader(text, file, take).ReadAll(enclosed);
}

}  // namespace manyways
