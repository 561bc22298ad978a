#pragma once

#include <cstddef>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace manyways::internal::foreign {

class SharedObject;

// The libraries that this program hosts: where their variables lie, and what those hold before any code has run.
//
// For each manyways_foreign_library(), tools/rules/host_library.sh generates a function that adds its parts. The
// function is in the program's .preinit_array, which the loader runs before the constructors of shared libraries.
class Libraries {
 public:
  using Initializer = void (*)(int argc, char** argv, char** environment);

  struct Variables {
    char* address;
    std::string pristine;
  };
  struct ThreadLocals {
    char* address() const;  // On this thread.

    ptrdiff_t offset;
    std::string pristine;
  };

  static Libraries& Get();

  // These add the parts of a static library. Empty ranges are left out, and so are variables that are known already.
  void AddVariables(char* begin, char* end);
  void AddThreadLocals(char* begin, char* end);
  void AddInitializers(const Initializer* begin, const Initializer* end);
  // Adds the shared library with this SONAME and those that it needs, except for any that Manyways uses itself.
  void AddShared(std::string_view name);

  // Throws std::runtime_error if code that is not hosted needs a hosted library too, since it would see a node's
  // variables.
  void RequireExclusiveUse() const;

  std::span<const Variables> variables() const { return variables_; }
  std::span<const ThreadLocals> thread_locals() const { return thread_locals_; }
  // Those of a library come after those of the libraries that it needs.
  std::span<const Initializer> initializers() const { return initializers_; }

  bool HasVariableAt(const void* address) const;
  // Returns whether the code at `address` may keep memory on a node's heap. Another library must not, because it could
  // store the pointer in a variable of its own, which outlives the node.
  bool MayUseNodesHeap(const void* address) const;

 private:
  Libraries();

  void AddVariables(char* address, std::string_view pristine);
  void AddThreadLocals(char* address, std::string_view pristine);
  void Add(const SharedObject& library);

  std::vector<Variables> variables_;
  std::vector<ThreadLocals> thread_locals_;
  std::vector<Initializer> initializers_;
  std::vector<std::string> shared_;
  std::vector<std::span<const char>> heap_users_;
};

}  // namespace manyways::internal::foreign
