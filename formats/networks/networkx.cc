#include <algorithm>
#include <utility>

#include "base/text/ascii.h"
#include "formats/networks/attribute_graph.h"
#include "formats/networks/readers.h"

namespace manyways {
namespace {

// Removes and returns the text before the first of `marks` that is outside Python's quotes and brackets.
std::string_view TakeItem(std::string_view& text, std::string_view marks) {
  size_t end = 0;
  int depth = 0;
  for (char quote = '\0'; end < text.size(); ++end) {
    const char c = text[end];
    if (quote != '\0') {
      if (c == quote) quote = '\0';
      if (c == '\\') ++end;
    } else if (depth == 0 && marks.find(c) != std::string_view::npos) {
      break;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else {
      depth += (c == '(' || c == '[' || c == '{' ? 1 : 0) - (c == ')' || c == ']' || c == '}' ? 1 : 0);
    }
  }
  const std::string_view item = TrimBlanks(text.substr(0, end));
  text.remove_prefix(std::min(end + 1, text.size()));
  return item;
}

// Strips what repr() puts around a value: the quotes of a string, or the np.float64() of NumPy.
std::string_view Plain(std::string_view value) {
  if (value.starts_with("np.") && value.ends_with(')'))
    return value.substr(0, value.size() - 1).substr(value.find('(') + 1);
  const bool is_quoted = value.size() > 1 && (value[0] == '\'' || value[0] == '"');
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

// The ends are separated by the character that comes before the dictionary. A node of a grid is a tuple such as (0, 1).
AttributeGraph::Edge ReadEnds(std::string_view ends, size_t line, const InputFile& input) {
  if (const std::string_view trimmed = TrimBlanks(ends); trimmed.ends_with(',') || trimmed.ends_with(';'))
    ends = trimmed;
  const std::string_view separator = ends.substr(ends.empty() ? 0 : ends.size() - 1);
  ends = TrimBlanks(ends.substr(0, ends.size() - separator.size()));
  const size_t split = ends.find(separator, ends.starts_with('(') ? ends.find(')') : 0);
  const std::string_view target =
      split == std::string_view::npos ? "" : TrimBlanks(ends.substr(std::min(split + 1, ends.size())));
  if (target.empty() || (!target.starts_with('(') && target.find(separator) != std::string_view::npos)) {
    input.Fail(line, "the line does not name two nodes; if names have blanks, write the list with delimiter=\";\"");
  }
  return {.line = line, .source = TrimBlanks(ends.substr(0, split)), .target = target};
}

}  // namespace

Topology ReadNetworkX(NetworkInput& input) {
  AttributeGraph graph(input);
  std::string_view text = input.text;
  for (size_t line = 1; !text.empty(); ++line) {
    const std::string_view row = TrimBlanks(TakeFirstLine(text));
    if (row.empty() || row.starts_with('#')) continue;
    const size_t brace = row.find('{');
    if (brace == std::string_view::npos || !row.ends_with('}')) {
      input.Fail(line, "the line does not end with the edge's data; write it as in a b {{'weight': 3}}");
    }
    const AttributeGraph::Edge edge = ReadEnds(row.substr(0, brace), line, input);
    Attributes attributes;
    for (std::string_view rest = row.substr(brace + 1, row.size() - brace - 2); !rest.empty();) {
      const std::optional<FieldName> name = ParseFieldName(Plain(TakeItem(rest, ":")));
      const std::string_view value = Plain(TakeItem(rest, ","));
      if (name) attributes.Add(*name, value, line, input);
    }
    for (const std::string_view node : {edge.source, edge.target}) {
      if (!graph.HasNode(node)) graph.AddNode(line, node, "", {});
    }
    graph.AddEdge(edge, attributes);
  }
  return std::move(graph).Finish("NetworkX edge list", 1, true);
}

}  // namespace manyways
