// A protocol that reports whether `new` uses its node's heap. A simulator has a `new` of its own, which must give way.

#include <cstddef>
#include <memory>

#include "api/foreign/foreign_node.h"
#include "api/manyways.h"

namespace heap_use {

class Allocator : public manyways::ForeignNode {
 public:
  void OnStart() override {
    const size_t before = HeapBytes();
    object_ = std::make_unique<int>();
    const bool has_grown = HeapBytes() > before;
    Log() << (has_grown ? "on the node's heap" : "elsewhere");
  }

 private:
  std::unique_ptr<int> object_;
};

}  // namespace heap_use

manyways::Protocol manyways::DefineProtocol() { return Protocol("heap_use").AddRole<heap_use::Allocator>("allocator"); }
