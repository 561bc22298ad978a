#include "formats/churn/json_records.h"

#include <fmt/format.h>

#include "base/text/ascii.h"
#include "formats/json/json_reader.h"

namespace manyways {
namespace {

class RecordReader final : public JsonReader {
 public:
  RecordReader(std::string_view text, std::string_view file, const std::function<void(const JsonRecord&)>& take)
      : JsonReader(text, file), take_(take) {}

  bool null() override { return Scalar(""); }
  bool boolean(bool value) override { return Scalar(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return Scalar(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return Scalar(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return Scalar(text); }
  bool string(string_t& value) override { return Scalar(TrimBlanks(value)); }

  bool start_object(size_t /*size*/) override {
    Descend();
    if (record_depth_ != 0) return true;
    record_depth_ = depth_;
    record_.line = Line();
    record_.entries.clear();
    return true;
  }

  bool key(string_t& name) override {
    if (depth_ != record_depth_) return true;
    if (record_.entries.size() == kMaxJsonKeys) {
      Fail(fmt::format("the object has more than {} keys, the limit; write one object for each event", kMaxJsonKeys));
    }
    record_.entries.push_back({.key = name, .value = std::nullopt});
    return true;
  }

  bool end_object() override {
    if (depth_-- != record_depth_) return true;
    record_depth_ = 0;
    take_(record_);
    return true;
  }

  bool start_array(size_t /*size*/) override {
    if (record_depth_ == 0 && depth_ != 0) RefuseStrayValue();
    Descend();
    return true;
  }

  bool end_array() override {
    --depth_;
    return true;
  }

 private:
  bool Scalar(std::string_view text) {
    if (record_depth_ == 0) RefuseStrayValue();
    if (depth_ == record_depth_) record_.entries.back().value = text;
    return true;
  }

  void Descend() {
    if (++depth_ <= kMaxJsonDepth) return;
    Fail(fmt::format("the JSON is nested more than {} deep, the limit; flatten it", kMaxJsonDepth));
  }

  [[noreturn]] void RefuseStrayValue() {
    Fail("this value is not an object; write an array of objects, or one object a line");
  }

  const std::function<void(const JsonRecord&)>& take_;
  int depth_ = 0;
  int record_depth_ = 0;  // Zero between records.
  JsonRecord record_;
};

}  // namespace

void ForEachJsonRecord(std::string_view text, std::string_view file,
                       const std::function<void(const JsonRecord&)>& take) {
  for (RecordReader reader(text, file, take); reader.HasMore();) reader.ReadValue();
}

}  // namespace manyways
