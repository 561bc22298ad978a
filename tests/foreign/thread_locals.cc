#include "tests/foreign/specimen.h"

namespace specimen {

std::string AppendToThreadLocal(char letter) {
  thread_local std::string letters = "<";
  return (letters += letter) + std::to_string(++from_five);
}

}  // namespace specimen
