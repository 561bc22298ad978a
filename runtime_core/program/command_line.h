#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace manyways {

// Sets the gflags that the linked runtime defines. gflags' own parser would exit with status 1, take only the last
// --set, and accept the flags of every library.
class CommandLine {
 public:
  static constexpr std::string_view kRuntimeFlags = "runtime_";

  // One that is defined elsewhere, with what it means here.
  struct SharedFlag {
    std::string_view name;
    std::string_view description;
  };

  // Takes the flags whose source file has `source` in its path, and the `shared` ones, which must outlive this. Throws
  // InputError for another, or for a bad value.
  CommandLine(int argc, char** argv, std::string_view source = kRuntimeFlags, std::span<const SharedFlag> shared = {});

  bool wants_help() const { return wants_help_; }
  std::string Help(std::string_view usage) const;

  // What is not a flag.
  const std::vector<std::string>& arguments() const { return arguments_; }
  // Throws InputError if there are any.
  void RequireNoArguments() const;

  // Every value that the flag was given, in order.
  std::vector<std::string> ValuesOf(std::string_view flag) const;

  // The program's path, a subcommand's name, the arguments and the flags, one word each, except the flags that are
  // named.
  std::vector<std::string> Without(std::initializer_list<std::string_view> flags,
                                   std::string_view subcommand = {}) const;

 private:
  // Takes the flag at the front of `words`, with its value.
  void TakeFlag(std::span<char*>& words);

  std::string source_;
  std::span<const SharedFlag> shared_;
  std::string program_;
  bool wants_help_ = false;
  std::vector<std::string> arguments_;
  std::vector<std::pair<std::string, std::string>> values_;
};

}  // namespace manyways
