#pragma once

#include "runtime_child/child_protocol.pb.h"
#include "runtime_core/node/handler_context.h"

namespace manyways {

// These two do for a node in a child what it would have done in this process. It must be the context's running node.
// The ports must have a FaultPointSource and a MemberSource.
void ApplyEffect(const child_protocol::Effect& effect, HandlerContext& context);
child_protocol::Answer AnswerQuestion(const child_protocol::Question& question, const Ports& ports);

}  // namespace manyways
