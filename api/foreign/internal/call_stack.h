#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

namespace manyways::internal::foreign {

// The innermost frames of hosted code, for a message that tells where it has gone wrong.
class CallStack {
 public:
  CallStack() = default;
  // Takes this thread's frames, from the one that is to go on at `innermost` up to the address `outermost` on the
  // stack. It allocates nothing.
  CallStack(const void* innermost, const void* outermost);

  // Returns a text such as "in tick (libfoo.so.1), called from Server::OnStart". It is the same in every run and
  // runtime.
  std::string Describe() const;

 private:
  std::array<uintptr_t, 32> instructions_{};
  size_t size_ = 0;
};

}  // namespace manyways::internal::foreign
