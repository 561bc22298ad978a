#include <set>
#include <utility>
#include <vector>

#include "base/text/ascii.h"
#include "formats/churn/event_collector.h"
#include "formats/json/json_reader.h"

namespace manyways {
namespace {

constexpr int kMaxJsonDepth = 64;
constexpr size_t kMaxJsonKeys = 1'000;

// The top-level keys and values of a JSON object. A floating-point number is kept as it was written, so that it stays
// exact. JSON's null becomes an empty string, and an array or an object becomes nullopt.
struct JsonRecord {
  size_t line = 0;  // The line of the opening brace.
  std::vector<std::pair<std::string, std::optional<std::string>>> entries;
};

// Reads a sequence of objects, or of arrays of objects.
class RecordReader final : public JsonReader {
 public:
  using JsonReader::JsonReader;

  void ForEach(std::function<void(const JsonRecord&)> take) {
    take_ = std::move(take);
    while (HasMore()) ReadValue();
  }

  bool null() override { return Scalar(""); }
  bool boolean(bool value) override { return Scalar(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return Scalar(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return Scalar(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return Scalar(text); }
  bool string(string_t& value) override { return Scalar(TrimBlanks(value)); }

  bool start_object(size_t /*size*/) override {
    if (record_depth_ == 0) {
      record_depth_ = depth_ + 1;
      record_.line = Line();
      record_.entries.clear();
    }
    return Descend();
  }

  bool key(string_t& name) override {
    if (depth_ == record_depth_) record_.entries.emplace_back(name, std::nullopt);
    if (record_.entries.size() <= kMaxJsonKeys) return true;
    Fail(Line(), "the object has more than {} keys, the limit; write one object for each event", kMaxJsonKeys);
  }

  bool end_object() override {
    if (depth_-- != record_depth_) return true;
    record_depth_ = 0;
    take_(record_);
    return true;
  }

  bool start_array(size_t /*size*/) override {
    if (depth_ != 0) RequireRecord();
    return Descend();
  }

  bool end_array() override { return depth_-- > 0; }

 private:
  bool Scalar(std::string_view text) {
    RequireRecord();
    if (depth_ == record_depth_) record_.entries.back().second = text;
    return true;
  }

  bool Descend() {
    if (++depth_ <= kMaxJsonDepth) return true;
    Fail(Line(), "the JSON is nested more than {} deep, the limit; flatten it", kMaxJsonDepth);
  }

  void RequireRecord() {
    if (record_depth_ != 0) return;
    Fail(Line(), "this value is not an object; write an array of objects, or one object a line");
  }

  std::function<void(const JsonRecord&)> take_;
  int depth_ = 0;
  int record_depth_ = 0;  // Zero between records.
  JsonRecord record_;
};

// Returns the keys of all records as a header, because one record may lack some. An unfinished session has no end.
TableRow GatherKeys(std::string_view text, const InputFile& file) {
  TableRow keys;
  std::set<std::string> seen;
  RecordReader(text, file.name()).ForEach([&](const JsonRecord& record) {
    if (keys.line == 0) keys.line = record.line;
    for (const auto& [key, value] : record.entries) {
      if (value && seen.insert(key).second) keys.cells.push_back(key);
    }
    if (seen.size() <= kMaxJsonKeys) return;
    file.Fail(record.line, "the objects have more than {} different keys, the limit; drop some", kMaxJsonKeys);
  });
  if (keys.line == 0) file.Fail(1, "there are no events; add an object for each");
  if (!keys.cells.empty()) return keys;
  file.Fail(keys.line, "the object has no string or number of its own; put the events at the top level of the file");
}

ChurnRow RowOf(const JsonRecord& record, const TableRow& keys, const ChurnLayout& layout, const InputFile& file) {
  ChurnRow row{.line = record.line};
  for (const ChurnField field : kChurnFields) {
    bool found = false;
    for (const auto& [key, value] : record.entries) {
      if (!layout.columns[field] || key != keys.cells[*layout.columns[field]]) continue;
      if (std::exchange(found, true)) file.Fail(record.line, "the object has {} twice; keep one", Quoted(key));
      if (!value) file.Fail(record.line, "{} is nested; give a string or a number", Quoted(key));
      row.cells[field] = *value;
    }
  }
  return row;
}

}  // namespace

Availability ParseChurnJson(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  const InputFile input(file);
  const TableRow keys = GatherKeys(text, input);
  const std::optional<ChurnLayout> layout = FindChurnLayout(keys, options, input);
  if (!layout) RefuseMissingColumn(keys, options, input);
  const auto rows = [&](const ChurnRowVisitor& visit) {
    RecordReader(text, file).ForEach([&](const JsonRecord& record) { visit(RowOf(record, keys, *layout, input)); });
  };
  return CollectEvents(rows, *layout, input);
}

}  // namespace manyways
