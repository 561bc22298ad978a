#include "formats/histories/json.h"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "base/text/printable.h"
#include "formats/histories/place.h"

namespace manyways {
namespace {

class JsonValueReader final : public nlohmann::json::json_sax_t {
 public:
  using Kind = HistoryValue::Kind;
  using Take = std::function<void(const HistoryValue& value, size_t line)>;

  JsonValueReader(std::string_view text, std::string_view file, const Take& take)
      : text_(text), stream_(std::string(text)), file_(file), take_(take) {}

  void ReadAll(bool enclosed) {
    awaits_enclosure_ = enclosed;
    while (HasMore()) {
      nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json, /*strict=*/false);
      if (enclosed && HasMore()) {
        stream_.ignore();
        Refuse("there is more after the history's end");
      }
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
  bool binary(binary_t& /*value*/) override { return false; }
  bool key(string_t& name) override { return string(name); }
  bool start_object(size_t /*size*/) override { return Open(Kind::kMap); }
  bool end_object() override { return Close(); }
  bool start_array(size_t /*size*/) override { return std::exchange(awaits_enclosure_, false) || Open(Kind::kVector); }
  bool end_array() override { return open_.empty() || Close(); }

  bool parse_error(size_t /*position*/, const std::string& /*token*/, const nlohmann::json::exception& error) override {
    // The library's message has its code and position before the cause, and a quotation of any length after it.
    std::string_view cause = error.what();
    const size_t dash = cause.find(" - ");
    cause = dash == std::string_view::npos ? "a number is too large" : cause.substr(dash + 3);
    Refuse(Printable(cause.substr(0, cause.find(';'))) + "; mend the JSON here or just before");
  }

 private:
  bool Open(Kind kind) {
    if (open_.size() > HistoryValue::kDeepest) {
      Refuse(fmt::format("values may be nested {} deep at most", HistoryValue::kDeepest));
    }
    if (open_.empty()) first_line_ = Line();
    open_.push_back({.kind = kind});
    return true;
  }

  bool Close() {
    HistoryValue value = std::move(open_.back());
    open_.pop_back();
    if (const auto twice = value.Duplicate()) Refuse(fmt::format("an object has {} twice", Abridged(*twice)));
    return Add(std::move(value));
  }

  bool Add(HistoryValue value) {
    if (++parts_ > HistoryValue::kMaxParts) {
      Refuse(fmt::format("a value may have {} parts at most", HistoryValue::kMaxParts));
    }
    if (open_.empty()) {
      parts_ = 0;
      take_(value, value.kind == Kind::kMap || value.kind == Kind::kVector ? first_line_ : Line());
    } else {
      open_.back().items.push_back(std::move(value));
    }
    return true;
  }

  bool HasMore() { return !(stream_ >> std::ws).eof(); }

  // Returns the line of the last character that was read. The parser reports a position only with its own errors.
  size_t Line() {
    const size_t read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    for (; counted_ + 1 < read; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
  }

  [[noreturn]] void Refuse(std::string_view cause) { RefuseAt(file_, {Line()}, cause); }

  std::string_view text_;
  std::istringstream stream_;
  std::string_view file_;
  const Take& take_;
  size_t counted_ = 0;
  size_t line_ = 1;
  bool awaits_enclosure_ = false;
  std::vector<HistoryValue> open_;  // The collections that have begun and not ended, the outermost first.
  size_t first_line_ = 1;           // Of the outermost.
  size_t parts_ = 0;
};

}  // namespace

void ReadEachJsonValue(std::string_view text, std::string_view file, bool enclosed,
                       const std::function<void(const HistoryValue& value, size_t line)>& take) {
  JsonValueReader(text, file, take).ReadAll(enclosed);
}

}  // namespace manyways
