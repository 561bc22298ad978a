#include "runtime_core/observing/current_exception.h"

#include <exception>
#include <new>

#include "api/internal/code_stopped.h"
#include "base/errors.h"

namespace manyways {

std::string DescribeProtocolException() {
  try {
    throw;
  } catch (const EnvironmentError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const internal::CodeStopped& stop) {
    return stop.what();
  } catch (const std::exception& exception) {
    return std::string("uncaught exception: ") + exception.what();
  } catch (...) {
    return "uncaught exception of an unknown type";
  }
}

}  // namespace manyways
