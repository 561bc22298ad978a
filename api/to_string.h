#pragma once

#include <string>

#include "api/address.h"

namespace manyways {

// What operator<< writes.
std::string ToString(Address address);
std::string ToString(const Endpoint& endpoint);

}  // namespace manyways
