#pragma once

#include <cstdint>
#include <string_view>

#include "api/linearizability/operation.pb.h"
#include "api/manyways.h"
#include "tests/compatibility/release1/program/archive.pb.h"

namespace archive {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::Completion;
using manyways::Disk;
using manyways::Duration;
using manyways::Invocation;
using manyways::MessageList;
using manyways::Node;
using manyways::Result;
using manyways::Task;

// A keeper's sign of life.
struct Hello {
  uint64_t values;
};

struct Ping {
  // Nobody answers it.
  static constexpr uint64_t kIgnored = 0;

  uint64_t nonce;
};

struct Pong {
  static constexpr std::string_view kWireName = "archive.Echo";

  uint64_t nonce;
  Address sender;
};

// Answers a Parcel.
struct Receipt {
  uint64_t bytes;
};

// A fact: a client has made all its operations, or an inspector all its checks.
struct Finished {};

}  // namespace archive
