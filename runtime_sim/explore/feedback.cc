#include "runtime_sim/explore/feedback.h"

#include <glog/logging.h>

#include <cstring>
#include <string>

namespace manyways::explore {
namespace {

// It precedes each fault in the log.
struct FaultHeader {
  uint32_t number;
  uint32_t size;
};

}  // namespace

void Feedback::Clear() {
  has_begun = false;
  behaviours.Clear();
  signatures.Clear();
  fields.Clear();
  fault_log_.Clear();
}

void Feedback::NoteFault(uint32_t number, const config::Fault& fault) {
  const FaultHeader header{number, static_cast<uint32_t>(fault.ByteSizeLong())};
  fault_log_.Add(std::string(reinterpret_cast<const char*>(&header), sizeof header) + fault.SerializeAsString());
}

std::vector<config::Fault> Feedback::Faults() const {
  std::vector<config::Fault> faults;
  FaultHeader header{};
  for (std::span<const char> rest = fault_log_.items(); !rest.empty();
       rest = rest.subspan(sizeof header + header.size)) {
    std::memcpy(&header, rest.data(), sizeof header);
    if (header.number >= faults.size()) faults.resize(header.number + 1);
    CHECK(faults[header.number].ParseFromArray(rest.data() + sizeof header, static_cast<int>(header.size)));
  }
  return faults;
}

}  // namespace manyways::explore
