// Any text is refused with a place, or fills a scenario. What follows a "|" is read as the value of --set.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/errors.h"
#include "base/text/text_encoding.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_core/scenario/scenario.pb.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const uint8_t* end = data + size;
  const uint8_t* bar = std::find(data, end, '|');
  manyways::config::Scenario scenario;
  manyways::config::Joins params;  // Any message will do for a protocol's parameters.
  try {
    manyways::ProtoTextReader reader(scenario);
    reader.Graft("params", &params);
    reader.Read(manyways::DecodeText(std::string(data, bar), "input").text, "input");
    if (bar != end) reader.Override(std::string(bar + 1, end), "--set");
    reader.CheckRequired();
  } catch (const manyways::InputError& error) {
    const std::string_view message = error.what();
    if (!message.starts_with("input:") && !message.starts_with("--set:")) std::abort();
  }
  return 0;
}
