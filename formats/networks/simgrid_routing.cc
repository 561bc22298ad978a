#include "formats/networks/simgrid_routing.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "formats/networks/topology.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

// A sum stops growing once it is too long to be accepted, so that it cannot overflow.
nanoseconds Sum(nanoseconds a, nanoseconds b, nanoseconds c) { return std::min(a + b + c, 2 * kLongestLink); }

}  // namespace

SimGridRouting::Point SimGridRouting::Add(Point zone, Kind kind, nanoseconds delay) {
  points_.push_back({.zone = zone, .kind = kind, .depth = points_[zone].depth + 1, .delay = delay});
  return static_cast<Point>(points_.size() - 1);
}

bool SimGridRouting::IsWithin(Point point, Point zone) const {
  while (DepthOf(point) > DepthOf(zone)) point = ZoneOf(point);
  return point == zone;
}

std::optional<nanoseconds> SimGridRouting::Delay(Point from, Point to) {
  if (from == to) return nanoseconds(0);
  Point start = from;
  Point end = to;
  while (ZoneOf(start) != ZoneOf(end)) {
    Point& deeper = DepthOf(start) > DepthOf(end) ? start : end;
    deeper = ZoneOf(deeper);
  }
  const std::optional<Route> route = RouteInZone(start, end);
  if (!route) return std::nullopt;
  const std::optional<nanoseconds> out = Leg(from, route->from_gateway);
  const std::optional<nanoseconds> in = Leg(route->to_gateway, to);
  return out && in ? std::optional(Sum(*out, route->delay, *in)) : std::nullopt;
}

std::optional<nanoseconds> SimGridRouting::Leg(Point from, Point to) {
  if (from == to) return nanoseconds(0);
  const uint64_t key = uint64_t{from} << 32 | to;
  if (const auto known = legs_.find(key); known != legs_.end()) return known->second;
  const std::optional<nanoseconds> delay = Delay(from, to);
  return legs_[key] = delay;
}

std::optional<SimGridRouting::Route> SimGridRouting::RouteInZone(Point from, Point to) {
  Entry& zone = points_[ZoneOf(from)];
  if (zone.kind == Kind::kCluster) return Route{from, to, Sum(points_[from].delay, zone.delay, points_[to].delay), 0};
  if (zone.kind == Kind::kShortest && std::exchange(zone.searched_from, from) != from) zone.paths = FindPaths(from);
  const auto find = [to](const auto& routes) {
    return routes.contains(to) ? std::optional(routes.at(to)) : std::nullopt;
  };
  return zone.kind == Kind::kShortest ? find(zone.paths) : find(points_[from].routes);
}

// Dijkstra's algorithm. As in SimGrid, the cost of a path is its number of links. The least delay breaks a tie.
SimGridRouting::Routes SimGridRouting::FindPaths(Point from) {
  Routes paths;
  std::set<std::tuple<size_t, nanoseconds, Point>> frontier;
  const auto reach = [&](Point point, const Route& path) {
    const auto [known, is_new] = paths.try_emplace(point, path);
    if (!is_new && std::tie(known->second.links, known->second.delay) <= std::tie(path.links, path.delay)) return;
    frontier.erase({known->second.links, known->second.delay, point});
    known->second = path;
    frontier.emplace(path.links, path.delay, point);
  };
  for (const auto& [next, route] : points_[from].routes) reach(next, route);
  while (!frontier.empty()) {
    const Point via = std::get<Point>(frontier.extract(frontier.begin()).value());
    const Route so_far = paths.at(via);
    for (const auto& [next, route] : points_[via].routes) {
      const std::optional<nanoseconds> across =
          next == from ? std::nullopt : Leg(so_far.to_gateway, route.from_gateway);
      if (across)
        reach(next, {so_far.from_gateway, route.to_gateway, Sum(so_far.delay, *across, route.delay),
                     so_far.links + route.links});
    }
  }
  return paths;
}

}  // namespace manyways
