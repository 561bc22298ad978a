#include "formats/networks/attribute_graph.h"

#include <utility>

#include "base/text/ascii.h"
#include "formats/networks/field_values.h"

namespace manyways {

using enum Field;

void Attributes::Add(const FieldName& name, std::string_view text, size_t line, NetworkInput& input) {
  Value& value = values_[static_cast<size_t>(name.field)];
  text = TrimBlanks(text);
  if (name.rank > 1 && IsName(text)) return;  // Such as latency_class "high".
  if (value.text.empty() || (name.rank < value.rank && !text.empty())) {
    value = {text, line, name.notation, name.rank};
  } else if (text != value.text && name.rank == value.rank && name.field != kName && name.field != kAxis &&
             name.field != kSample) {
    input.Warn(line, "an attribute was ignored, because an earlier one has the same meaning");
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
  const auto read_degrees = [&](const Attributes::Value& value) {
    const std::optional<Decimal> degrees = ParseDecimal(value.text);
    if (degrees || IsMissing(value.text)) return degrees;
    input_.Fail(value.line, "{} is not a number of degrees; write one such as -33.87", Quoted(value.text));
  };
  Site site{.id = std::string(id), .label = std::move(label)};
  const std::optional<Decimal> latitude = read_degrees(attributes[kLatitude]);
  const std::optional<Decimal> longitude = read_degrees(attributes[kLongitude]);
  if (latitude && longitude) {
    site.place = CheckedPlace(ToDouble(*latitude), ToDouble(*longitude), line, input_);
  } else if (latitude || longitude) {
    input_.Warn(line, "a lone latitude or longitude was ignored; give both");
  }
  site.upload = ReadRateWithUnit(attributes[kUpload].text, attributes[kUpload].line, input_);
  site.download = ReadRateWithUnit(attributes[kDownload].text, attributes[kDownload].line, input_);
  WarnOfIgnored(attributes[kLoss].text, "loss", attributes[kLoss].line, input_);
  graph_.AddSite(std::move(site), line);
}

void AttributeGraph::AddEdge(const Edge& edge, const Attributes& attributes) {
  input_.CheckRoom(edges_.size(), kMaxLinks, "links", edge.line);
  if (edge.source.empty() || edge.target.empty()) {
    input_.Fail(edge.line, "the edge lacks an end; give it a source and a target");
  }
  const Attributes::Value& delay = attributes[kDelay];
  has_delays_ = has_delays_ || !delay.text.empty();
  uint64_t rate = ReadRateInUnits(attributes[kBitsPerSecond].text, 1, attributes[kBitsPerSecond].line, input_);
  if (rate == 0) rate = ReadRateWithUnit(attributes[kRate].text, attributes[kRate].line, input_);
  WarnOfIgnored(attributes[kLoss].text, "loss", attributes[kLoss].line, input_);
  WarnOfIgnored(attributes[kJitter].text, "jitter", attributes[kJitter].line, input_);
  edges_.push_back({edge, ReadDelay(delay.text, delay.notation, delay.line, input_), attributes[kWeight].text, rate});
}

Topology AttributeGraph::Finish(std::string format, size_t line, bool directed) && {
  for (auto& [edge, delay, weight, rate] : edges_) {
    if (!has_delays_ && !weight.empty()) {
      input_.Assume("weights taken for delays");
      delay = ReadDelay(weight, {}, edge.line, input_);
    }
    graph_.AddLink({edge.line, graph_.Find(edge.source, edge.line), graph_.Find(edge.target, edge.line), delay, rate,
                    edge.directed.value_or(directed)});
  }
  return std::move(graph_).MakeGraph(std::move(format), line);
}

}  // namespace manyways
