#include "api/protocol.h"

namespace manyways {

const internal::ProtocolSpec& internal::SpecOf(const Protocol& protocol) { return protocol.spec_; }

}  // namespace manyways
