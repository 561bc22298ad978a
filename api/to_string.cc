#include "api/to_string.h"

#include <sstream>

namespace manyways {

std::string ToString(Address address) { return (std::ostringstream() << address).str(); }

std::string ToString(const Endpoint& endpoint) { return (std::ostringstream() << endpoint).str(); }

}  // namespace manyways
