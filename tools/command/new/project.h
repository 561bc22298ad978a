#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace manyways {

// Where a Bazel workspace gets Manyways.
struct Repository {
  std::string url;
  std::string commit;
};

// A small working project, made of the files in template/.
struct Project {
  // Without a repository it builds with CMake alone. Throws InputError unless `name` can name files and targets.
  Project(std::string_view name, const std::optional<Repository>& repository);

  std::map<std::string, std::string> files;  // Their texts, by path.
  std::string build_command;
  std::string simulator;  // Its path, once it is built.
};

}  // namespace manyways
