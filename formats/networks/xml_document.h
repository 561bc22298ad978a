#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string_view>

#include "formats/networks/diagnostics.h"

namespace manyways {

// Bounds the memory of a parsed document.
inline constexpr size_t kMaxXmlTags = 20'000'000;

// Returns the element's name without its namespace prefix.
inline std::string_view NameOf(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.rfind(':') + 1);
}

inline std::string_view AttributeOf(pugi::xml_node element, const char* attribute) {
  return element.attribute(attribute).value();
}

// A parsed XML file that knows the line of each element. The text is treated as UTF-8 whatever encoding it declares,
// and external resources are never read.
class XmlDocument {
 public:
  // Throws InputError if the XML is damaged, declares entities, or is not one element named `root`. `text` and
  // `diagnostics` must outlive this object.
  XmlDocument(std::string_view text, std::string_view root, const Diagnostics& diagnostics);

  pugi::xml_node root() const { return root_; }
  size_t LineOf(pugi::xml_node node) { return LineAt(node.offset_debug()); }
  [[noreturn]] void Fail(pugi::xml_node node, std::string_view message) { diagnostics_.Fail(LineOf(node), message); }

 private:
  size_t LineAt(ptrdiff_t offset);

  std::string_view text_;
  const Diagnostics& diagnostics_;
  pugi::xml_document document_;
  pugi::xml_node root_;
  size_t offset_ = 0;
  size_t line_ = 1;
};

}  // namespace manyways
