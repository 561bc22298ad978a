#include "formats/networks/attribute_graph.h"

#include <fmt/format.h>

#include <utility>

#include "base/text/ascii.h"
#include "base/text/decimal.h"
#include "base/text/printable.h"
#include "formats/networks/link_qualities.h"
#include "formats/tables/number_cells.h"

namespace manyways {

using enum Field;

void Attributes::Add(const FieldName& name, std::string_view text, size_t line, Diagnostics& diagnostics) {
  Value& value = values_[static_cast<size_t>(name.field)];
  text = TrimBlanks(text);
  if (name.rank > 1 && IsName(text)) return;  // Such as latency_class "high".
  if (value.text.empty() || (name.rank < value.rank && !text.empty())) {
    value = {text, line, name.notation, name.rank};
  } else if (text != value.text && name.rank == value.rank && name.field != kName && name.field != kAxis &&
             name.field != kSample) {
    diagnostics.Warn(line, "an attribute was ignored, because an earlier one has the same meaning");
  }
}

void Attributes::AddDefaults(const Attributes& defaults) {
  for (size_t i = 0; i < kFieldCount; ++i) {
    if (values_[i].text.empty()) values_[i] = defaults.values_[i];
  }
}

std::string_view Attributes::Label() const {
  return (*this)[kLabel].text.empty() ? (*this)[kName].text : (*this)[kLabel].text;
}

void AttributeGraph::AddNode(size_t line, std::string_view id, std::string label, const Attributes& attributes) {
  Site site{.id = std::string(id), .label = std::move(label)};
  const std::optional<double> latitude = ReadDegrees(attributes[kLatitude]);
  const std::optional<double> longitude = ReadDegrees(attributes[kLongitude]);
  if (latitude && longitude) {
    site.place = CheckedPlace(*latitude, *longitude, line, diagnostics_);
  } else if (latitude || longitude) {
    diagnostics_.Warn(line, "a lone latitude or longitude was ignored; give both");
  }
  site.upload = ReadRateWithUnit(attributes[kUpload].text, attributes[kUpload].line, diagnostics_);
  site.download = ReadRateWithUnit(attributes[kDownload].text, attributes[kDownload].line, diagnostics_);
  WarnOfIgnored(attributes[kLoss].text, "loss", attributes[kLoss].line, diagnostics_);
  sites_.Add(std::move(site), line);
}

void AttributeGraph::AddEdge(const Edge& edge, const Attributes& attributes) {
  CheckRoomForLink(edges_.size(), edge.line, diagnostics_);
  if (edge.source.empty() || edge.target.empty()) {
    diagnostics_.Fail(edge.line, "the edge lacks an end; give it a source and a target");
  }
  const Attributes::Value& delay = attributes[kDelay];
  has_delays_ = has_delays_ || !delay.text.empty();
  uint64_t rate = ReadRateInUnits(attributes[kBitsPerSecond].text, 1, attributes[kBitsPerSecond].line, diagnostics_);
  if (rate == 0) rate = ReadRateWithUnit(attributes[kRate].text, attributes[kRate].line, diagnostics_);
  WarnOfIgnored(attributes[kLoss].text, "loss", attributes[kLoss].line, diagnostics_);
  WarnOfIgnored(attributes[kJitter].text, "jitter", attributes[kJitter].line, diagnostics_);
  edges_.push_back({edge, delays_.Read(delay.text, delay.notation, delay.line), attributes[kWeight].text, rate});
}

Topology AttributeGraph::Finish(std::string format, size_t line, bool directed) && {
  std::vector<ListedLink> listed;
  listed.reserve(edges_.size());
  for (auto& [edge, delay, weight, rate] : edges_) {
    if (!has_delays_ && !weight.empty()) {
      diagnostics_.Assume("weights taken for delays");
      delay = delays_.Read(weight, {}, edge.line);
    }
    listed.push_back({.line = edge.line,
                      .from = sites_.Find(edge.source, edge.line),
                      .to = sites_.Find(edge.target, edge.line),
                      .delay = delay,
                      .rate = rate,
                      .directed = edge.directed.value_or(directed)});
  }
  std::vector<Site> sites = std::move(sites_).Take(line);
  LinkGraph graph = CompleteLinks(std::move(listed), sites, diagnostics_);
  return {.format = std::move(format), .sites = std::move(sites), .delays = std::move(graph)};
}

std::optional<double> AttributeGraph::ReadDegrees(const Attributes::Value& value) const {
  if (IsMissing(value.text)) return std::nullopt;
  const std::optional<Decimal> degrees = ParseDecimal(value.text);
  if (!degrees) {
    diagnostics_.Fail(value.line,
                      fmt::format("{} is not a number of degrees; write one such as -33.87", Quoted(value.text)));
  }
  return ToDouble(*degrees);
}

}  // namespace manyways
