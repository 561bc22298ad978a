#pragma once

// Interprets the attributes of nodes and edges. GML and GraphML share this code, because they differ only in syntax.

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/networks/field_names.h"
#include "formats/networks/network_builder.h"

namespace manyways {

// The attributes of one node or edge. The class does not own the text of their values.
class Attributes {
 public:
  struct Value {
    std::string_view text;  // Empty if the attribute is absent.
    size_t line = 0;
    DelayNotation notation = {};
    int rank = 0;
  };

  // Sets a field, unless it already has a value of no higher rank. Warns if the new value differs from the existing
  // one, except for kName and kAxis, which many different attributes map to.
  void Add(const FieldName& name, std::string_view text, size_t line, NetworkInput& input);

  // Copies from `defaults` each field that has no value yet.
  void AddDefaults(const Attributes& defaults);

  const Value& operator[](Field field) const { return values_[static_cast<size_t>(field)]; }

  // Returns the node's label, or else its name. The result is empty if the node has neither.
  std::string_view Label() const;

 private:
  std::array<Value, kFieldCount> values_;
};

// Collects nodes and edges in any order, and builds a Topology from them. Every method may throw InputError.
class AttributeGraph {
 public:
  struct Edge {
    size_t line;
    std::string_view source;
    std::string_view target;
    std::optional<bool> directed = std::nullopt;  // If unset, the graph's default applies.
  };

  // `input`, and all text that an edge or its attributes point to, must outlive this object.
  explicit AttributeGraph(NetworkInput& input) : input_(input), graph_(input) {}

  void AddNode(size_t line, std::string_view id, std::string label, const Attributes& attributes);
  bool HasNode(std::string_view id) const { return graph_.Contains(id); }
  void AddEdge(const Edge& edge, const Attributes& attributes);

  // `line` is the line on which the graph starts, and `directed` is the default for its edges.
  Topology Finish(std::string format, size_t line, bool directed) &&;

 private:
  // An edge is resolved only in Finish(), because its ends may be declared later, and because its weight is used as the
  // delay only if no edge in the graph has a delay.
  struct PendingEdge {
    Edge edge;
    std::optional<std::chrono::nanoseconds> delay;
    std::string_view weight;
    uint64_t rate;
  };

  NetworkInput& input_;
  NetworkBuilder graph_;
  std::vector<PendingEdge> edges_;
  bool has_delays_ = false;
};

}  // namespace manyways
