#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace manyways {

// Records where each field got its value: a file and line, or a flag. Fields are named by paths such as
// "schedule[2].crash".
class FieldLocations {
 public:
  void Record(const std::string& path, std::string_view place) { places_[path] = place; }

  // Forgets the place of the field and of everything nested in it.
  void Forget(const std::string& path);

  bool Has(std::string_view path) const { return places_.contains(path); }

  // Returns the place of the field or, if it has none, that of the nearest enclosing field that has one.
  std::optional<std::string> Find(std::string_view path) const;

 private:
  std::map<std::string, std::string, std::less<>> places_;
};

}  // namespace manyways
