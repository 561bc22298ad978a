#include "base/message_pipe.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string_view>

namespace manyways {
namespace {

using Size = uint32_t;

constexpr size_t kLeastBuffer = 16 << 10;

// The arguments of sendmsg() and recvmsg(), with room for `descriptors`.
struct Transfer {
  Transfer(const char* bytes, size_t size, size_t descriptors) : part{const_cast<char*>(bytes), size} {
    header.msg_iov = &part;
    header.msg_iovlen = 1;
    if (descriptors == 0) return;
    header.msg_control = control.data();
    header.msg_controllen = CMSG_SPACE(descriptors * sizeof(int));
  }

  iovec part;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(MessagePipe::kMaxEnclosed * sizeof(int))> control{};
  msghdr header{};
};

}  // namespace

std::pair<MessagePipe, MessagePipe> MessagePipe::MakePair() {
  std::array<int, 2> ends{};
  Checked(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()));
  return {MessagePipe(Descriptor(ends[0])), MessagePipe(Descriptor(ends[1]))};
}

std::string MessagePipe::Frame(const google::protobuf::MessageLite& message) {
  std::string bytes(sizeof(Size), '\0');
  if (!message.AppendToString(&bytes)) throw std::length_error("a message between processes takes 2 GiB at most");
  const auto size = static_cast<Size>(bytes.size() - sizeof(Size));
  std::memcpy(bytes.data(), &size, sizeof size);
  return bytes;
}

bool MessagePipe::Send(const google::protobuf::MessageLite& message, std::initializer_list<int> enclosed) const {
  if (mailboxes_ != nullptr) {
    if (enclosed.size() == 0) mailboxes_->Open();
    if (mailboxes_->Put(enclosed.size() == 0 ? &message : nullptr)) return true;
  }
  const std::string bytes = Frame(message);
  size_t descriptors = std::min(enclosed.size(), kMaxEnclosed);
  for (std::string_view rest = bytes; !rest.empty(); descriptors = 0) {
    Transfer transfer(rest.data(), rest.size(), descriptors);
    if (cmsghdr* const rights = CMSG_FIRSTHDR(&transfer.header)) {
      rights->cmsg_len = CMSG_LEN(descriptors * sizeof(int));
      rights->cmsg_level = SOL_SOCKET;
      rights->cmsg_type = SCM_RIGHTS;
      std::memcpy(CMSG_DATA(rights), enclosed.begin(), descriptors * sizeof(int));
    }
    const ssize_t sent = TEMP_FAILURE_RETRY(sendmsg(socket_.get(), &transfer.header, MSG_NOSIGNAL));
    if (sent <= 0) return false;
    rest.remove_prefix(sent);
  }
  return true;
}

bool MessagePipe::Fill(size_t size) {
  buffer_.resize(std::max({buffer_.size(), size, kLeastBuffer}));
  while (filled_ < size) {
    Transfer transfer(&buffer_[filled_], buffer_.size() - filled_, kMaxEnclosed);
    const ssize_t received = TEMP_FAILURE_RETRY(recvmsg(socket_.get(), &transfer.header, MSG_CMSG_CLOEXEC));
    if (received <= 0) return false;
    filled_ += received;
    const cmsghdr* const rights = CMSG_FIRSTHDR(&transfer.header);
    for (size_t i = 0; rights != nullptr && CMSG_LEN((i + 1) * sizeof(int)) <= rights->cmsg_len; ++i) {
      int number = 0;
      std::memcpy(&number, CMSG_DATA(rights) + i * sizeof number, sizeof number);
      enclosed_.emplace_back(number);
    }
  }
  return true;
}

bool MessagePipe::Receive(google::protobuf::MessageLite& message) {
  if (const auto bytes = mailboxes_ != nullptr ? mailboxes_->Watch() : std::nullopt) {
    return message.ParseFromArray(bytes->data(), static_cast<int>(bytes->size()));
  }
  Size size = 0;
  if (!Fill(sizeof size)) return false;
  std::memcpy(&size, buffer_.data(), sizeof size);
  const size_t end = sizeof size + size;
  if (size > INT32_MAX || !Fill(end)) return false;
  const bool is_parsed = message.ParseFromArray(buffer_.data() + sizeof size, static_cast<int>(size));
  filled_ -= end;
  std::memmove(buffer_.data(), buffer_.data() + end, filled_);
  return is_parsed;
}

bool MessagePipe::Await(const std::function<bool()>& gives_up) const {
  constexpr int kMilliseconds = 100;
  for (pollfd socket{socket_.get(), POLLIN, 0}; filled_ == 0 && poll(&socket, 1, kMilliseconds) <= 0;) {
    if (gives_up()) return false;
  }
  return true;
}

}  // namespace manyways
