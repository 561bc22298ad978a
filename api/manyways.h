#pragma once

// Includes the whole core API. Only the optional libraries in api/crypto/, api/foreign/ and api/linearizability/ need
// other headers.

#include "api/address.h"
#include "api/bad_param.h"
#include "api/byte_stream.h"
#include "api/call.h"
#include "api/caller.h"
#include "api/codec.h"
#include "api/disk.h"
#include "api/fault_point.h"
#include "api/hash.h"
#include "api/ids.h"
#include "api/log.h"
#include "api/message.h"
#include "api/metrics.h"
#include "api/node.h"
#include "api/observer.h"
#include "api/protocol.h"
#include "api/random.h"
#include "api/task.h"
#include "api/time.h"
#include "api/to_string.h"
