#include "runtime_child/previous_build.h"

#include <fmt/format.h>
#include <google/protobuf/unknown_field_set.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <memory>
#include <utility>

#include "api/protocol.h"
#include "base/errors.h"
#include "base/stopwatch.h"
#include "base/text/printable.h"
#include "runtime_child/version.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

constexpr Duration kPatience = 10s;

std::string FieldsUnknownTo(const internal::TypeSpec& params, const std::string& serialized) {
  if (params.prototype == nullptr) return serialized;
  const std::unique_ptr<google::protobuf::Message> message(params.prototype().New());
  std::string unknown;
  const bool is_whole = message->ParsePartialFromString(serialized) &&
                        message->GetReflection()->GetUnknownFields(*message).SerializeToString(&unknown);
  return is_whole ? unknown : "";
}

// A struct is read by its layout, so observers cannot make sense of one whose fields have changed.
void WarnOfChangedFacts(const internal::ProtocolSpec& protocol, const trace::Header& previous) {
  trace::Header own;
  DescribeTypes(protocol, own);
  for (const trace::Header::Type& type : own.types()) {
    const auto is_it = [&](const internal::TypeSpec& spec) { return spec.is_fact && spec.number == type.number(); };
    const auto theirs = std::ranges::find(previous.types(), type.number(), &trace::Header::Type::number);
    if (std::ranges::none_of(protocol.types, is_it) || theirs == previous.types().end()) continue;
    if (theirs->SerializeAsString() == type.SerializeAsString()) continue;
    Warn(fmt::format(
        "--previous: the fact {} has other fields there, so observers will miss or misread that build's; give the "
        "changed fact a new name, and let observers take both",
        type.name()));
  }
}

}  // namespace

MessagePipe ForkChild(const MessagePipe& child) {
  auto [ours, theirs] = MessagePipe::MakePair();
  child_protocol::Request request;
  request.mutable_fork();
  const Descriptor memory = Mailboxes::MakeMemory();
  ours.UseMailboxes(memory, Mailboxes::Side::kFirst);
  child.Send(request, {theirs.descriptor(), STDOUT_FILENO, STDERR_FILENO, memory.get()});
  return std::move(ours);
}

PreviousBuild::PreviousBuild(const std::string& file, const internal::ProtocolSpec& protocol) : file_(file) {
  Start();
  Greet(protocol);
  own_params_ = FieldsUnknownTo(protocol.params, hello_.default_params());
}

PreviousBuild::~PreviousBuild() { Stop(); }

// The program's own output is discarded, because that of a binary which is too old would only be about an unknown flag.
void PreviousBuild::Start() {
  auto [ours, theirs] = MessagePipe::MakePair();
  pipe_ = std::move(ours);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, theirs.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  std::string flag = fmt::format("{}{}", kChildFlag, kChildProtocolVersion);
  const std::array<char*, 3> words = {file_.data(), flag.data(), nullptr};
  pid_t pid = 0;
  const int error = posix_spawn(&pid, file_.c_str(), &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) Refuse(fmt::format("cannot be run: {}", std::strerror(error)));
  pid_ = pid;
}

void PreviousBuild::Greet(const internal::ProtocolSpec& protocol) {
  const Stopwatch waiting;
  if (!pipe_.Await([&] { return waiting.elapsed() > kPatience; }) || !pipe_.Receive(hello_)) {
    const int status = Stop();
    // The dynamic loader gives this status.
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127) Refuse("does not start here; run it alone to see why");
    Refuse(
        "does not speak the child protocol: it is too old, or it is no _sim or _replay binary; build that version of "
        "your protocol again with this release of Manyways");
  }
  if (hello_.version() == 0 || hello_.version() > kChildProtocolVersion) {
    Refuse(fmt::format("speaks version {} of the child protocol, and this build only up to {}", hello_.version(),
                       kChildProtocolVersion));
  }
  if (description().protocol() != protocol.name) {
    Refuse(fmt::format("is a build of {}, not of {}", Printable(description().protocol()), protocol.name));
  }
}

int PreviousBuild::Stop() {
  int status = 0;
  if (pid_ == 0) return status;
  kill(pid_, SIGKILL);
  TEMP_FAILURE_RETRY(waitpid(pid_, &status, 0));
  pid_ = 0;
  return status;
}

void PreviousBuild::Refuse(const std::string& cause) {
  Stop();
  throw InputError(fmt::format("--previous: {} {}", Printable(file_), cause));
}

std::unique_ptr<PreviousBuild> StartPreviousBuild(const std::string& file) {
  if (file.empty()) throw InputError("--previous: needs the path of a binary");
  const Protocol protocol = DefineProtocol();
  auto build = std::make_unique<PreviousBuild>(file, internal::SpecOf(protocol));
  WarnOfChangedFacts(internal::SpecOf(protocol), build->description());
  return build;
}

}  // namespace manyways
