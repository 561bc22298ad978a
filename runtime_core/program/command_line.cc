#include "runtime_core/program/command_line.h"

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <algorithm>
#include <filesystem>

#include "runtime_core/errors.h"
#include "runtime_core/input/ascii.h"
#include "runtime_core/input/printable.h"
#include "runtime_core/input/suggestion.h"

namespace manyways {
namespace {

using Flag = gflags::CommandLineFlagInfo;

// Ours, and those of glog that make sense here.
std::vector<Flag> KnownFlags(std::string_view source, std::span<const CommandLine::SharedFlag> shared) {
  std::vector<Flag> all;
  gflags::GetAllFlags(&all);
  std::vector<Flag> ours;
  std::vector<Flag> glog;
  for (Flag& flag : all) {
    if (flag.filename.find(source) != std::string::npos) ours.push_back(flag);
    if (flag.name == "v") flag.description = "1 shows the nodes' debug lines";
    if (flag.name == "minloglevel") flag.description = "1 logs only warnings and errors, 2 only errors, 3 nothing";
    if (flag.name == "v" || flag.name == "minloglevel") glog.push_back(flag);
  }
  for (const auto& [name, description] : shared) {
    ours.push_back(gflags::GetCommandLineFlagInfoOrDie(std::string(name).c_str()));
    ours.back().description = description;
  }
  if (source == CommandLine::kRuntimeFlags) ours.insert(ours.end(), glog.begin(), glog.end());
  return ours;
}

Flag FindFlag(const std::string& name, const std::vector<Flag>& known) {
  std::vector<std::string> names;
  for (const Flag& flag : known) {
    if (flag.name == name) return flag;
    names.push_back("--" + flag.name);
  }
  const std::string suggestion = DidYouMean("--" + name, names);
  throw InputError(
      fmt::format("--{}: unknown flag{}", Printable(name), suggestion.empty() ? "; see --help" : suggestion));
}

}  // namespace

CommandLine::CommandLine(int argc, char** argv, std::string_view source, std::span<const SharedFlag> shared)
    : source_(source), shared_(shared), program_(argv[0]) {
  std::span<char*> words(argv + 1, argc - 1);
  bool flags_ended = false;
  while (!words.empty()) {
    const std::string_view word = words.front();
    if (flags_ended || word.size() < 2 || word.front() != '-' || IsDigit(word[1])) {
      arguments_.emplace_back(word);
    } else if (word == "--") {
      flags_ended = true;
    } else if (word == "--help" || word == "-h") {
      wants_help_ = true;
    } else {
      TakeFlag(words);
      continue;
    }
    words = words.subspan(1);
  }
}

void CommandLine::TakeFlag(std::span<char*>& words) {
  std::string_view word = words.front();
  words = words.subspan(1);
  word.remove_prefix(word.starts_with("--") ? 2 : 1);
  const size_t equals = word.find('=');
  const Flag flag = FindFlag(std::string(word.substr(0, equals)), KnownFlags(source_, shared_));

  std::string value;
  if (equals != std::string_view::npos) {
    value = word.substr(equals + 1);
  } else if (flag.type == "bool") {
    value = "true";
  } else if (!words.empty() && !std::string_view(words.front()).starts_with("--")) {
    value = words.front();
    words = words.subspan(1);
  }
  if (value.empty()) throw InputError(fmt::format("--{}: needs a value", flag.name));
  if (gflags::SetCommandLineOption(flag.name.c_str(), value.c_str()).empty()) {
    throw InputError(fmt::format("--{}: \"{}\" is not a valid {}", flag.name, Printable(value), flag.type));
  }
  values_.emplace_back(flag.name, value);
}

std::string CommandLine::Help(std::string_view usage) const {
  std::string text = fmt::format("Usage: {} {}\n\n", std::filesystem::path(program_).filename().string(), usage);
  for (const Flag& flag : KnownFlags(source_, shared_)) {
    const bool has_default = flag.type != "bool" && !flag.default_value.empty() && flag.default_value != "0";
    text += fmt::format("  --{:<17} {}{}\n", flag.name, flag.description,
                        has_default ? " (default: " + flag.default_value + ")" : "");
  }
  return text;
}

void CommandLine::RequireNoArguments() const {
  if (arguments_.empty()) return;
  throw InputError(fmt::format("{}: unexpected argument; see --help", Printable(arguments_.front())));
}

std::vector<std::string> CommandLine::ValuesOf(std::string_view flag) const {
  std::vector<std::string> values;
  for (const auto& [name, value] : values_) {
    if (name == flag) values.push_back(value);
  }
  return values;
}

std::vector<std::string> CommandLine::Without(std::initializer_list<std::string_view> flags,
                                              std::string_view subcommand) const {
  std::vector<std::string> words = {program_};
  if (!subcommand.empty()) words.emplace_back(subcommand);
  const bool arguments_go_last =
      std::ranges::any_of(arguments_, [](const std::string& word) { return word.starts_with('-'); });
  if (!arguments_go_last) words.insert(words.end(), arguments_.begin(), arguments_.end());
  for (const auto& [name, value] : values_) {
    if (std::ranges::count(flags, name) == 0) words.push_back(fmt::format("--{}={}", name, value));
  }
  if (!arguments_go_last) return words;
  words.emplace_back("--");
  words.insert(words.end(), arguments_.begin(), arguments_.end());
  return words;
}

}  // namespace manyways
