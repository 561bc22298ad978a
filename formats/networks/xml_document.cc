#include "formats/networks/xml_document.h"

#include <algorithm>
#include <utility>

#include "base/text/ascii.h"

namespace manyways {

XmlDocument::XmlDocument(const NetworkInput& input, std::string_view root) : input_(input) {
  if (std::cmp_greater(std::ranges::count(input.text, '<'), kMaxXmlTags)) {
    input.Fail(1, "there are more than {} tags, the limit; use a part of the graph", kMaxXmlTags);
  }
  const pugi::xml_parse_result result = document_.load_buffer(
      input.text.data(), input.text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!result) {
    input.Fail(LineAt(result.offset), "the XML is damaged ({}); check that the file is whole",
               Lowercase(result.description()));
  }
  for (const pugi::xml_node child : document_) {
    // pugixml does not expand declared entities, so a reference to one would be mistaken for a literal label.
    if (child.type() == pugi::node_doctype && std::string_view(child.value()).find("<!ENTITY") != std::string::npos) {
      Fail(child, "the file declares entities, which are not expanded; write their text in their place");
    }
    if (child.type() != pugi::node_element) continue;
    if (root_ || NameOf(child) != root) {
      Fail(child, "{} is at the top of the XML; keep one <{}> there", Quoted(child.name()), root);
    }
    root_ = child;
  }
}

// Counts line breaks from the offset of the previous call, so that walking through the document takes linear time.
size_t XmlDocument::LineAt(ptrdiff_t offset) {
  const auto target = static_cast<size_t>(std::clamp<ptrdiff_t>(offset, 0, std::ssize(input_.text)));
  const auto [low, high] = std::minmax(offset_, target);
  const size_t breaks = std::ranges::count(input_.text.substr(low, high - low), '\n');
  line_ = target < offset_ ? line_ - breaks : line_ + breaks;
  offset_ = target;
  return line_;
}

}  // namespace manyways
