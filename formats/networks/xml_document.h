#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string_view>

#include "formats/networks/network_input.h"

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
  // Throws InputError if the XML is damaged, declares entities, or is not one element named `root`. `input` must
  // outlive this object.
  XmlDocument(const NetworkInput& input, std::string_view root);

  pugi::xml_node root() const { return root_; }
  size_t LineOf(pugi::xml_node node) { return LineAt(node.offset_debug()); }

  // Throws InputError at the node's line.
  template <typename... Args>
  [[noreturn]] void Fail(pugi::xml_node node, fmt::format_string<Args...> cause, Args&&... args) {
    input_.Fail(LineOf(node), cause, std::forward<Args>(args)...);
  }

 private:
  size_t LineAt(ptrdiff_t offset);

  const NetworkInput& input_;
  pugi::xml_document document_;
  pugi::xml_node root_;
  size_t offset_ = 0;
  size_t line_ = 1;
};

}  // namespace manyways
