#pragma once

namespace manyways {

// If the arguments say that another program has started this one as its child, runs nodes for that program, and never
// returns. Call it first in main().
void ServeIfChild(int argc, char** argv);

}  // namespace manyways
