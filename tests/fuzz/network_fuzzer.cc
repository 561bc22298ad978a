// Any text is refused with a line and a cause, or becomes a sound topology.
//
// With NETWORK_FORMAT defined, as kGml for example, inputs in other formats stay out of the corpus, so that all the
// time goes to one reader.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>

#include "base/errors.h"
#include "base/text/text_encoding.h"
#include "formats/networks/readers.h"
#include "formats/networks/table_layout.h"
#include "formats/networks/topology_check.h"

namespace manyways {
namespace {

#ifdef NETWORK_FORMAT
constexpr std::optional<NetworkFormat> kWanted = NetworkFormat::NETWORK_FORMAT;
#else
constexpr std::optional<NetworkFormat> kWanted;
#endif

NetworkFormat FormatOf(const std::string& text) {
  if (const auto announced = FindAnnouncedFormat(text)) return *announced;
  NetworkInput input(text, "input", {});
  return OpenNetworkTable(input).columns.format;
}

std::optional<std::string> WantedText(const std::string& bytes) {
  try {
    std::string text = DecodeText(bytes, "input").text;
    if (kWanted && FormatOf(text) != kWanted) return std::nullopt;
    return text;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace
}  // namespace manyways

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr int kKeepOutOfCorpus = -1;
  const std::optional<std::string> text = manyways::WantedText(std::string(data, data + size));
  if (!text) return kKeepOutOfCorpus;
  // The size picks the options, so that an input stays a plain file.
  manyways::ReadOptions options;
  if (size % 4 == 0) options.unit = size % 8 == 0 ? std::chrono::seconds(1) : std::chrono::nanoseconds(1);
  if (size % 3 == 0) options.round_trip = true;
  if (size % 7 == 0) options.format = static_cast<manyways::NetworkFormat>(size / 7 % manyways::kFormatNames.size());
  if (size % 11 == 0) options.columns = size % 2 == 0 ? "1,2,4" : "a,b,c";
  const std::string fault = manyways::FindTopologyFlaw(*text, options);
  if (!fault.empty()) {
    std::fprintf(stderr, "%s\n", fault.c_str());
    std::abort();
  }
  return 0;
}
