#include <string>

namespace specimen {

std::string AppendToThreadLocal(char letter) {
  thread_local std::string letters = "<";
  thread_local int from_five = 5;
  return (letters += letter) + std::to_string(++from_five);
}

}  // namespace specimen
