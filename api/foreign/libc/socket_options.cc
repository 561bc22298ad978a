// setsockopt() and getsockopt().

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <algorithm>
#include <array>
#include <utility>

#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/transfer.h"

namespace manyways::internal::foreign {
namespace {

using Option = std::pair<int, int>;

// These tune a socket, and promise nothing that correct code can rely on. They are kept, and only SO_LINGER is acted
// on.
constexpr auto kTuningOptions = std::to_array<Option>({
    {SOL_SOCKET, SO_BROADCAST},  {SOL_SOCKET, SO_KEEPALIVE},      {SOL_SOCKET, SO_LINGER},
    {SOL_SOCKET, SO_PRIORITY},   {SOL_SOCKET, SO_RCVBUF},         {SOL_SOCKET, SO_RCVTIMEO},
    {SOL_SOCKET, SO_REUSEADDR},  {SOL_SOCKET, SO_REUSEPORT},      {SOL_SOCKET, SO_SNDBUF},
    {SOL_SOCKET, SO_SNDTIMEO},   {IPPROTO_IP, IP_MTU_DISCOVER},   {IPPROTO_IP, IP_TOS},
    {IPPROTO_IP, IP_TTL},        {IPPROTO_TCP, TCP_CORK},         {IPPROTO_TCP, TCP_KEEPCNT},
    {IPPROTO_TCP, TCP_KEEPIDLE}, {IPPROTO_TCP, TCP_KEEPINTVL},    {IPPROTO_TCP, TCP_NODELAY},
    {IPPROTO_TCP, TCP_QUICKACK}, {IPPROTO_TCP, TCP_USER_TIMEOUT},
});
constexpr int kUsualBufferBytes = 212'992;

// Code asks for most other options only to see whether the kernel has them.
Outcome LackOption(const Option& option) {
  const bool is_multicast =
      option.first == IPPROTO_IP && option.second >= IP_MULTICAST_IF && option.second <= IP_MULTICAST_ALL;
  if (is_multicast) throw Unsupported{"but multicast is not supported"};
  Node::Log(Severity::kWarning) << "foreign code is told that there is no socket option " << option.second
                                << " at level " << option.first;
  return -ENOPROTOOPT;
}

bool IsTuning(const Option& option) { return std::ranges::count(kTuningOptions, option) > 0; }

std::optional<std::string> ValueOf(Socket& socket, const Option& option) {
  const auto as_bytes = [](int number) { return std::string(reinterpret_cast<const char*>(&number), sizeof number); };
  if (option == Option(SOL_SOCKET, SO_ERROR)) return as_bytes(std::exchange(socket.error, 0));
  if (option == Option(SOL_SOCKET, SO_TYPE)) return as_bytes(socket.type());
  if (!IsTuning(option)) return std::nullopt;
  if (const auto kept = socket.options.find(option); kept != socket.options.end()) return kept->second;
  const bool is_buffer = option == Option(SOL_SOCKET, SO_RCVBUF) || option == Option(SOL_SOCKET, SO_SNDBUF);
  return as_bytes(is_buffer ? kUsualBufferBytes : 0);
}

}  // namespace

MANYWAYS_SYSTEM_HOOK(int, setsockopt, (int fd, int level, int name, const char* value, socklen_t size),
                     (fd, level, name, value, size), WithFile<Socket>(process, fd, [&](Socket& socket) {
                       if (!IsTuning({level, name})) return LackOption({level, name});
                       socket.options[{level, name}].assign(value, size);
                       return Outcome{0};
                     }))
MANYWAYS_SYSTEM_HOOK(int, getsockopt, (int fd, int level, int name, char* value, socklen_t* size),
                     (fd, level, name, value, size), WithFile<Socket>(process, fd, [&](Socket& socket) {
                       const std::optional<std::string> bytes = ValueOf(socket, {level, name});
                       if (!bytes) return LackOption({level, name});
                       *size = bytes->copy(value, *size);
                       return Outcome{0};
                     }))

}  // namespace manyways::internal::foreign
