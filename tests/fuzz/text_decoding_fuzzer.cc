// Any bytes are refused, or become UTF-8 with \n line ends.

#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/errors.h"
#include "base/text/text_encoding.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    const std::string text = manyways::DecodeText(std::string(data, data + size), "input").text;
    if (manyways::ValidUtf8Prefix(text) != text.size() || text.find('\r') != std::string::npos) std::abort();
  } catch (const manyways::InputError& error) {
    if (!std::string_view(error.what()).starts_with("input:")) std::abort();
  }
  return 0;
}
