#pragma once

#include <cstdint>

namespace manyways {

// Identifies a timer, for Node::Cancel(). An id is meaningful only in the life of the node that set the timer. The
// default value identifies no timer.
enum class TimerId : uint64_t {};
// Identifies a spawned task, for Node::Cancel(). An id is meaningful only in the life of the node that spawned the
// task. The default value identifies no task.
enum class TaskId : uint64_t {};
// Identifies a ByteStream. Each life of a node numbers its streams from 1. The default value identifies no stream.
enum class StreamId : uint64_t {};

}  // namespace manyways
