#pragma once

// How to add a network model without editing Manyways. Define one at namespace scope, in a manyways_network_model:
//
//   const manyways::NetworkModel kSatellites("satellites", [](manyways::ModelSetup& setup) {
//     return std::make_unique<Satellites>(setup.Options<SatelliteOptions>(), std::move(setup.base));
//   });
//
// A scenario then chooses it with network { model { name: "satellites" options: "planes: 72" } }. Loss, jitter,
// bandwidth and NAT apply on top.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "api/random.h"
#include "runtime_sim/network/delay_model.h"
#include "runtime_sim/network/sites/place.h"

namespace google::protobuf {
class Message;
}

namespace manyways {

// What a model is made from.
class ModelSetup {
 public:
  // Reads `model.options` as a Protobuf message, with the defaults and bounds of api/field.proto.
  template <typename Message>
  Message Options() const {
    Message options;
    ReadOptions(options);
    return options;
  }

  uint32_t members = 0;
  // For laying the model out. It follows from the scenario's seed, and is the same on every rank.
  RandomStream random;
  // What the scenario's other fields describe. Take it to build on it.
  std::unique_ptr<DelayModel> base;
  // Each member's site, and each site's place if it has one. Both are empty if the network has no sites. The first
  // outlives the model.
  std::span<const uint32_t> site_of;
  std::vector<std::optional<Place>> places;

 protected:
  ~ModelSetup() = default;

 private:
  virtual void ReadOptions(google::protobuf::Message& options) const = 0;
};

class NetworkModel {
 public:
  // It may throw std::invalid_argument, with the cause for the user.
  using Factory = std::function<std::unique_ptr<DelayModel>(ModelSetup& setup)>;

  // Should the model ever undercut its own Least(), the run ends with an error, since it would no longer be repeatable.
  NetworkModel(std::string_view name, Factory factory);
};

}  // namespace manyways
