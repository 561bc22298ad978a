#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace manyways {

// How a process takes part in a deployment. Each field corresponds to the _net binary's flag of the same name, and may
// be left empty.
struct DeploymentOptions {
  // A file that maps members to hosts. Without it, all members run in this process, on loopback.
  std::string cluster = {};
  // Which of the cluster file's hosts this process is.
  std::string host = {};
  // A file with a secret that all hosts share. With it, all traffic is encrypted and authenticated.
  std::string key_file = {};
  // A folder for the nodes' disks. Without it, the disks are temporary.
  std::string disk = {};
  // Where to serve Prometheus metrics: a port on loopback, or ADDRESS:PORT.
  std::string metrics = {};
  // A folder in which to record a trace of the run.
  std::string record = {};
  std::optional<uint64_t> record_budget = std::nullopt;  // The recording's size budget, in bytes.
  // A file with another key that the other hosts may use, while the cluster changes its key. It needs `key_file`.
  std::string second_key_file = {};
};

}  // namespace manyways
