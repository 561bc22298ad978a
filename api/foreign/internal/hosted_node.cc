#include "api/foreign/foreign_node.h"
#include "api/foreign/internal/foreign_role.h"
#include "api/foreign/internal/libraries.h"
#include "api/foreign/internal/process.h"

namespace manyways::internal::foreign {

HostedNode::HostedNode(void* storage, ForeignNode* (*construct)(void* storage), std::string_view folder)
    : storage_(storage), construct_(construct), folder_(folder) {}

HostedNode::~HostedNode() {
  if (role_ != nullptr) process_->CleanUp(Callback([this] { role_->~ForeignNode(); }));
}

// The constructor cannot do this: what the role throws lies on the node's heap, which must outlive the exception.
void HostedNode::OnStart() {
  process_ = std::make_unique<Process>(folder_);
  Run(Callback([this] {
    for (const Libraries::Initializer initialize : Libraries::Get().initializers()) initialize(0, nullptr, nullptr);
    role_ = construct_(storage_);
    role_->OnStart();
  }));
}

void HostedNode::Run(Callback action) { process_->Run(action); }

void HostedNode::RunForRuntime(Callback action) {
  process_->Run(action, /*uses_heap=*/CurrentNode().running_task != nullptr);
}

void HostedNode::TakeDatagram(Address from, std::string_view datagram) {
  if (process_->udp.Take(from, datagram)) TellSocketsReady();
}

void HostedNode::OnBroken(Address peer) {
  Run(Callback([this, peer] { role_->OnBroken(peer); }));
}

void HostedNode::OnRoom(Address peer) {
  Run(Callback([this, peer] { role_->OnRoom(peer); }));
}

void HostedNode::OnStreamOpened(ByteStream stream) {
  process_->tcp.AdoptIfListening(stream);
  Pass(stream, &Node::OnStreamOpened);
}

void HostedNode::Pass(ByteStream stream, void (Node::*handler)(ByteStream)) {
  if (process_->tcp.NoteChange(stream)) return TellSocketsReady();
  Run(Callback([&] { (role_->*handler)(stream); }));
}

void HostedNode::TellSocketsReady() {
  Run(Callback([this] { role_->OnSocketsReady(); }));
}

// Only a debugger asks, so this must leave the node's heap as it is in the run that was recorded.
std::string HostedNode::DescribeState() const {
  if (role_ == nullptr || process_->has_failed()) return {};
  std::string text;
  Callback describe([&] { text = role_->DescribeState(); });
  process_->Run(describe, /*uses_heap=*/false);
  return text;
}

bool HasThreadLocals() { return !Libraries::Get().thread_locals().empty(); }

}  // namespace manyways::internal::foreign
