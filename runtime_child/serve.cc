#include "runtime_child/serve.h"

#include <glog/logging.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <deque>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "api/protocol.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_child/hosted_run.h"
#include "runtime_child/version.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

using child_protocol::Request;

// What the handler of a fatal signal needs, since it may not allocate.
struct LastWords {
  int socket = -1;
  std::array<std::string, NSIG> frames;
  std::array<struct sigaction, NSIG> former_actions{};
};
LastWords* last_words = nullptr;

void ReportFatalSignal(int number) {
  const std::string& frame = last_words->frames[number];
  [[maybe_unused]] const ssize_t written = write(last_words->socket, frame.data(), frame.size());
  sigaction(number, &last_words->former_actions[number], nullptr);
  std::raise(number);
}

void ReportFatalSignals() {
  last_words = new LastWords();
  for (const int number : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL}) {
    child_protocol::Reply reply;
    reply.set_fatal_signal(number);
    last_words->frames[number] = MessagePipe::Frame(reply);
    struct sigaction action{};
    action.sa_handler = ReportFatalSignal;
    sigaction(number, &action, &last_words->former_actions[number]);
  }
}

// A handler that never returns must not outlive the parent, which a sweep kills when it hangs.
void EndWhenClosed(int socket) {
  std::thread([socket] {
    pollfd closing{socket, POLLRDHUP, 0};
    TEMP_FAILURE_RETRY(poll(&closing, 1, -1));
    std::this_thread::sleep_for(100ms);  // An idle child ends by itself, and flushes its output first.
    _exit(0);
  }).detach();
}

child_protocol::Hello Introduce() {
  const Protocol protocol = DefineProtocol();
  const internal::ProtocolSpec& spec = internal::SpecOf(protocol);
  child_protocol::Hello hello;
  hello.set_version(kChildProtocolVersion);
  hello.mutable_build()->set_protocol(spec.name);
  hello.mutable_build()->set_build_id(std::string(OwnBuildId()));
  DescribeTypes(spec, *hello.mutable_build());
  if (spec.params.prototype != nullptr) {
    const std::unique_ptr<google::protobuf::Message> params(spec.params.prototype().New());
    const ProtoTextReader sets_defaults(*params);
    hello.set_default_params(params->SerializePartialAsString());
  }
  return hello;
}

class Server {
 public:
  void Serve() {
    if (!pipe_.Send(Introduce())) return;
    for (Request request; pipe_.Receive(request); reply_.Clear()) {
      if (request.has_fork()) {
        Fork();
        continue;
      }
      if (request.has_add_run()) {
        AddRun(request.add_run());
      } else if (request.run() < runs_.size()) {
        runs_[request.run()].Serve(request);
      } else {
        reply_.set_refusal("it knows no such run");
      }
      if (!pipe_.Send(reply_)) return;
    }
  }

 private:
  // If fork() fails, the enclosed socket is closed, and the parent sees a child that has died.
  void Fork() {
    std::vector<Descriptor> enclosed = pipe_.TakeEnclosed();
    std::fflush(nullptr);
    if (enclosed.size() != 4 || fork() != 0) return;
    pipe_ = MessagePipe(std::move(enclosed[0]));
    pipe_.UseMailboxes(enclosed[3], Mailboxes::Side::kSecond);
    dup2(enclosed[1].get(), STDOUT_FILENO);
    dup2(enclosed[2].get(), STDERR_FILENO);
    last_words->socket = pipe_.descriptor();
    EndWhenClosed(pipe_.descriptor());
  }

  void AddRun(const child_protocol::Run& run) {
    FLAGS_v = run.least_severity() == 0 ? 1 : 0;
    FLAGS_minloglevel = std::max(static_cast<int>(run.least_severity()) - 1, 0);
    try {
      runs_.emplace_back(run, pipe_, reply_);
      reply_.mutable_done();
    } catch (const std::exception& error) {
      reply_.set_refusal(error.what());
    }
  }

  MessagePipe pipe_{Descriptor(dup(STDIN_FILENO))};
  child_protocol::Reply reply_;
  std::deque<HostedRun> runs_;
};

}  // namespace

void ServeIfChild(int argc, char** argv) {
  if (argc != 2 || !std::string_view(argv[1]).starts_with(kChildFlag)) return;
  ConfigureLogging();
  // The parent decides when a run ends, also if a signal goes to the whole process group. No fork is waited for.
  for (const int number : {SIGINT, SIGTERM, SIGPIPE, SIGCHLD}) std::signal(number, SIG_IGN);
  ReportFatalSignals();
  Server server;
  dup2(Descriptor(open("/dev/null", O_RDONLY | O_CLOEXEC)).get(), STDIN_FILENO);
  server.Serve();
  std::fflush(nullptr);
  _exit(0);
}

}  // namespace manyways
