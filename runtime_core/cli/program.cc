#include "runtime_core/cli/program.h"

#include <fmt/format.h>
#include <gflags/gflags.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "base/descriptor.h"
#include "base/errors.h"
#include "base/machine/free_memory.h"
#include "base/text/printable.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/cli/loading_status.h"
#include "runtime_core/cli/summary_format.h"
#include "runtime_core/observing/logging.h"

DEFINE_string(summary, "", "a file for the summary in JSON; with -, it alone goes to standard output");

namespace manyways {
namespace {

std::string CannotWrite(std::string_view flag, const std::string& file, int error) {
  return fmt::format("{}: cannot write {}: {}", flag, Printable(file), std::strerror(error));
}

// Neither file has to exist yet. A device never counts as the same file, since it can take any number of outputs.
bool IsSameFile(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code ignored;
  if (one == "-" || is_other(status(one, ignored))) return false;
  const std::filesystem::path resolved = weakly_canonical(absolute(one), ignored);
  return equivalent(one, other, ignored) ||
         (!resolved.empty() && resolved == weakly_canonical(absolute(other), ignored));
}

bool Write(const std::string& text, std::FILE* file) {
  return std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0;
}

}  // namespace

int RunProgram(int argc, char** argv, const Usage& usage, const std::function<int(const CommandLine&)>& run,
               bool quiet) {
  try {
    ReserveStandardDescriptors();
    ConfigureLogging();
    const CommandLine command_line(argc, argv, usage);
    if (!command_line.answer().empty())
      return quiet || Write(command_line.answer(), stdout) ? kExitOk : kExitEnvironment;
    CatchInterrupts();
    WatchLoading(quiet);
    return run(command_line);
  } catch (...) {
    const ProgramError error = DescribeCurrentError();
    ShowStatusLine({});
    if (!quiet) Write(error.message + "\n", stderr);
    return error.status;
  }
}

Usage::Group OutputFlags(std::initializer_list<Usage::Flag> more) {
  Usage::Group group = {"Output",
                        {"summary",
                         "report",
                         "series",
                         {"v", "1 shows the nodes' debug lines"},
                         {"minloglevel", "1 logs only warnings and errors, 2 only errors, 3 nothing"}}};
  group.flags.insert(group.flags.end(), more);
  return group;
}

ProgramError DescribeCurrentError() {
  try {
    throw;
  } catch (const InputError& error) {
    return {kExitBadInput, PrintableLines(error.what())};
  } catch (const LoadingInterrupted& error) {
    return {kExitSignalled + InterruptSignal(), error.what()};
  } catch (const std::bad_alloc&) {
    return {kExitEnvironment, "out of memory"};
  } catch (const std::exception& error) {
    return {kExitEnvironment, PrintableLines(error.what())};
  }
}

void RequireWritable(std::string_view flag, const std::string& file) {
  const std::filesystem::path path = std::filesystem::absolute(file);
  std::error_code missing;
  if (std::filesystem::is_directory(path, missing)) throw InputError(CannotWrite(flag, file, EISDIR));
  if (access(path.c_str(), W_OK) == 0) return;
  if (errno != ENOENT || access(path.parent_path().c_str(), W_OK) != 0)
    throw InputError(CannotWrite(flag, file, errno));
}

void CheckSummaryFile() {
  if (!FLAGS_summary.empty() && FLAGS_summary != "-") RequireWritable("--summary", FLAGS_summary);
}

bool IsSummaryOnStandardOutput() { return FLAGS_summary == "-"; }

void RequireDifferentFiles(const CommandLine& command_line, std::vector<std::string_view> inputs,
                           const std::vector<std::string_view>& outputs) {
  for (const std::string_view output : outputs) {
    const std::vector<std::string> own = command_line.ValuesOf(output);
    for (const std::string_view other : inputs) {
      const std::vector<std::string> others = command_line.ValuesOf(other);
      // A scenario may be shrunk in place.
      if (own.empty() || others.empty() || (output == "shrink" && other == "scenario")) continue;
      if (IsSameFile(own.back(), others.back()))
        throw InputError(fmt::format("--{}: would overwrite the file of --{}", output, other));
    }
    inputs.push_back(output);
  }
}

uint64_t PeakMemoryBytes() {
  // getrusage() would also count the program that launched this one.
  return OwnStatus("VmHWM:") << 10;
}

int Present(const Summary& summary) {
  const bool json_on_stdout = IsSummaryOnStandardOutput();
  // The file comes first: it must be written even if standard output is a pipe that Ctrl-C has closed.
  int file_error = 0;
  if (!FLAGS_summary.empty() && !json_on_stdout) {
    std::ofstream file(FLAGS_summary);
    if (!(file << SummaryAsJson(summary) << std::flush)) file_error = errno;
  }
  const bool printed = Write(json_on_stdout ? SummaryAsJson(summary) : SummaryAsText(summary), stdout);
  if (!printed && json_on_stdout) file_error = errno;
  Write(FindingsAsText(summary), stderr);
  if (file_error != 0) throw EnvironmentError(CannotWrite("--summary", FLAGS_summary, file_error));

  if (summary.HasFinding()) return kExitFinding;
  // A signal is the normal way to end a deployment, but a simulation that a signal stops is unfinished.
  if (summary.interrupted && summary.runtime != "net") {
    return kExitSignalled + (InterruptSignal() != 0 ? InterruptSignal() : SIGINT);
  }
  return kExitOk;
}

}  // namespace manyways
