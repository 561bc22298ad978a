#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

namespace manyways {

// SimGrid's hierarchical routing. A point is a host, a router or a zone, and every point but the root lies in a zone. A
// zone has routes between its own points. Where an end is itself a zone, the route goes on inside it from a gateway.
class SimGridRouting {
 public:
  using Point = uint32_t;

  enum class Kind : uint8_t {
    kHostOrRouter,
    kFull,      // Only the declared routes are used.
    kShortest,  // Declared routes are chained into the path with the fewest links.
    kCluster,   // Each host has a private link to one backbone, to which the router is attached.
  };

  struct Route {
    Point from_gateway;  // The end itself, unless that is a zone.
    Point to_gateway;
    std::chrono::nanoseconds delay;
    size_t links;
  };

  static constexpr Point kRoot = 0;

  // In a cluster, `delay` is that of the backbone for the zone, and that of the private link for a host.
  Point Add(Point zone, Kind kind, std::chrono::nanoseconds delay = {});
  // Returns false if the zone already has such a route.
  bool AddRoute(Point from, Point to, const Route& route) { return points_[from].routes.emplace(to, route).second; }

  Point ZoneOf(Point point) const { return points_[point].zone; }
  Kind KindOf(Point point) const { return points_[point].kind; }
  size_t DepthOf(Point point) const { return points_[point].depth; }
  bool IsWithin(Point point, Point zone) const;

  // Returns nullopt if there is no route between the two hosts or routers. Calls with the same `from` should come
  // together.
  std::optional<std::chrono::nanoseconds> Delay(Point from, Point to);

 private:
  using Routes = std::unordered_map<Point, Route>;

  struct Entry {
    Point zone;
    Kind kind;
    size_t depth;
    std::chrono::nanoseconds delay;
    std::map<Point, Route> routes = {};  // By their other end.
    Point searched_from = kRoot;         // For a zone, the point whose `paths` it holds.
    Routes paths = {};
  };

  std::optional<Route> RouteInZone(Point from, Point to);
  Routes FindPaths(Point from);
  // Like Delay(), for the way to or from a gateway, which many pairs share.
  std::optional<std::chrono::nanoseconds> Leg(Point from, Point to);

  std::vector<Entry> points_ = {{.zone = kRoot, .kind = Kind::kFull, .depth = 0, .delay = {}}};
  std::unordered_map<uint64_t, std::optional<std::chrono::nanoseconds>> legs_;
};

}  // namespace manyways
