#include "api/internal/struct_layout.h"

namespace manyways::internal {

std::string_view FieldNameIn(std::string_view signature) {
  signature = signature.substr(0, signature.find_last_not_of(")]") + 1);
  return signature.substr(signature.find_last_of(":.") + 1);
}

}  // namespace manyways::internal
