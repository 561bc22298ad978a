#include <unordered_map>
#include <utility>

#include "base/text/ascii.h"
#include "formats/networks/attribute_graph.h"
#include "formats/networks/readers.h"
#include "formats/networks/xml_document.h"

namespace manyways {
namespace {

// Every node or edge may get a copy of a default, so a long default could use far more memory than the file's size.
constexpr size_t kLongestDefault = 256;

class GraphMlReader {
 public:
  explicit GraphMlReader(NetworkInput& input) : input_(input), xml_(input, "graphml"), graph_(input) {}

  Topology Read() && {
    pugi::xml_node graph;
    for (const pugi::xml_node child : xml_.root()) {
      if (NameOf(child) == "key") ReadKey(child);
      if (NameOf(child) != "graph") continue;
      if (graph) xml_.Fail(child, "this is a second graph; keep one in the file");
      graph = child;
    }
    if (!graph) xml_.Fail(xml_.root(), "there is no graph; put the nodes and edges inside <graph>");

    const size_t line = xml_.LineOf(graph);
    const bool directed = ReadChoice(graph, "edgedefault", "directed", "undirected").value_or(false);
    for (const pugi::xml_node child : graph) ReadElement(child);
    return std::move(graph_).Finish("GraphML", line, directed);
  }

 private:
  void ReadKey(pugi::xml_node key) {
    const std::string_view id = AttributeOf(key, "id");
    const std::optional<FieldName> name =
        ParseFieldName(key.attribute("attr.name") ? AttributeOf(key, "attr.name") : id);
    const std::string_view domain = key.attribute("for").as_string("all");
    for (Keys* keys : {&node_keys_, &edge_keys_}) {
      if (domain != "all" && domain != keys->domain) continue;
      if (!keys->names.emplace(id, name).second) {
        xml_.Fail(key, "the key {} is declared twice; give each its own id", Quoted(id));
      }
      for (const pugi::xml_node child : key) {
        if (!name || NameOf(child) != "default") continue;
        const std::string_view text = TrimBlanks(child.text().get());
        if (text.size() > kLongestDefault) {
          xml_.Fail(child, "the default is over {} bytes long, the limit; shorten it", kLongestDefault);
        }
        keys->defaults.Add(*name, text, xml_.LineOf(child), input_);
      }
    }
  }

  void ReadElement(pugi::xml_node element) {
    const std::string_view kind = NameOf(element);
    if (kind == "node") {
      const size_t line = xml_.LineOf(element);
      const Attributes attributes = ReadData(element, node_keys_);
      graph_.AddNode(line, AttributeOf(element, "id"), std::string(attributes.Label()), attributes);
    } else if (kind == "edge") {
      const AttributeGraph::Edge edge{.line = xml_.LineOf(element),
                                      .source = AttributeOf(element, "source"),
                                      .target = AttributeOf(element, "target"),
                                      .directed = ReadChoice(element, "directed", "true", "false")};
      graph_.AddEdge(edge, ReadData(element, edge_keys_));
    } else if (kind == "hyperedge" || kind == "graph") {
      RefuseStructure(element);
    }
  }

  // The <key> declarations for either nodes or edges.
  struct Keys {
    std::string_view domain;
    std::unordered_map<std::string_view, std::optional<FieldName>> names = {};  // By id.
    Attributes defaults = {};
  };

  Attributes ReadData(pugi::xml_node element, const Keys& keys) {
    Attributes attributes;
    for (const pugi::xml_node child : element) {
      const std::string_view kind = NameOf(child);
      if (kind == "graph" || kind == "node" || kind == "edge") RefuseStructure(child);
      if (kind != "data") continue;
      const auto key = keys.names.find(AttributeOf(child, "key"));
      if (key == keys.names.end()) {
        input_.Warn(xml_.LineOf(child), "data was ignored, because no <key> declares it for such an element");
      } else if (key->second) {
        attributes.Add(*key->second, child.text().get(), xml_.LineOf(child), input_);
      }
    }
    attributes.AddDefaults(keys.defaults);
    return attributes;
  }

  // Returns nullopt if the element does not have the attribute.
  std::optional<bool> ReadChoice(pugi::xml_node element, const char* attribute, std::string_view yes,
                                 std::string_view no) {
    const std::string value = Lowercase(AttributeOf(element, attribute));
    if (value.empty()) return std::nullopt;
    if (value == yes || value == "1") return true;
    if (value == no || value == "0") return false;
    xml_.Fail(element, "{} is {}; write \"{}\" or \"{}\"", attribute, Quoted(value), yes, no);
  }

  [[noreturn]] void RefuseStructure(pugi::xml_node element) {
    xml_.Fail(element, "a <{}> here cannot be read; give one flat graph of nodes and edges", NameOf(element));
  }

  NetworkInput& input_;
  XmlDocument xml_;
  AttributeGraph graph_;
  Keys node_keys_{.domain = "node"};
  Keys edge_keys_{.domain = "edge"};
};

}  // namespace

Topology ReadGraphMl(NetworkInput& input) { return GraphMlReader(input).Read(); }

}  // namespace manyways
