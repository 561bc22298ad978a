#include "api/foreign/libc/hook.h"

#include <utility>

namespace manyways::internal::foreign {

void HostedCall::TakeException() {
  try {
    throw;
  } catch (const Unsupported& unsupported) {
    offence = std::string("called ") + name + ", " + unsupported.why;
  } catch (...) {
    failure = std::current_exception();
  }
}

void HostedCall::Stop() {
  if (failure != nullptr) entry.process.Stop(entry, std::move(failure));
  entry.process.Stop(entry, std::move(offence), caller);
}

}  // namespace manyways::internal::foreign
