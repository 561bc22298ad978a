#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <map>
#include <string>
#include <utility>

#include "base/loading_progress.h"
#include "base/text/ascii.h"
#include "formats/networks/delay_matrix.h"
#include "formats/networks/field_values.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"
#include "formats/networks/simgrid_routing.h"
#include "formats/networks/xml_document.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;
using Kind = SimGridRouting::Kind;
using Point = SimGridRouting::Point;

constexpr size_t kDeepestZone = 64;

class PlatformReader {
 public:
  explicit PlatformReader(NetworkInput& input) : input_(input), xml_(input, "platform"), network_(input) {}

  Topology Read() && {
    ReadContents(xml_.root(), SimGridRouting::kRoot);
    for (const auto& [element, zone] : routes_) ReadRoute(element, zone);
    const size_t line = xml_.LineOf(xml_.root());
    DelayMatrix matrix(network_.TakeSites(line), line, input_);
    LoadingProgress progress(input_.name(), "following routes");
    for (size_t from = 0; from < hosts_.size(); ++from) {
      progress.Update(from, hosts_.size());
      for (size_t to = 0; to < hosts_.size(); ++to) {
        const std::optional<nanoseconds> delay = from == to ? std::nullopt : routing_.Delay(hosts_[from], hosts_[to]);
        if (delay) matrix.Set(from, to, std::max(*delay, nanoseconds(1)), line);
      }
      if (const auto loop = loops_.find(hosts_[from]); loop != loops_.end()) matrix.Set(from, from, loop->second, line);
    }
    input_.Assume("the sum of the latencies along each route");
    input_.Warn(0, "the platform's bandwidths were ignored; set network.upload and network.download instead");
    return std::move(matrix).Complete("SimGrid platform");
  }

 private:
  void ReadContents(pugi::xml_node parent, Point zone) {
    if (routing_.DepthOf(zone) > kDeepestZone)
      xml_.Fail(parent, "zones are nested more than {} deep, the limit", kDeepestZone);
    for (const pugi::xml_node element : parent) {
      const std::string_view name = NameOf(element);
      const std::string id(AttributeOf(element, "id"));
      if (name == "zone" || name == "AS") {
        ReadContents(element, AddPoint(element, id, zone, RoutingOf(element)));
      } else if (name == "host") {
        AddHost(element, id, zone, {});
      } else if (name == "router") {
        AddPoint(element, id, zone, Kind::kHostOrRouter);
      } else if (name == "link") {
        if (!links_.emplace(id, Latency(element, "latency")).second)
          xml_.Fail(element, "the link {} is declared twice; give each its own id", Quoted(id));
      } else if (name == "cluster") {
        ReadCluster(element, id, zone);
      } else if (IsAmong(name, {"route", "zoneRoute", "ASroute"})) {
        routes_.emplace_back(element, zone);
      } else if (!IsAmong(name, {"", "prop", "config", "actor", "process", "storage", "storage_type", "trace",
                                 "trace_connect"})) {
        xml_.Fail(element,
                  "<{}> cannot be read; describe the platform with zones, clusters, hosts, routers, links and routes",
                  Printable(name));
      }
    }
  }

  Kind RoutingOf(pugi::xml_node zone) {
    const std::string routing = Lowercase(AttributeOf(zone, "routing"));
    if (routing == "full" || routing == "none") return Kind::kFull;
    if (IsAmong(routing, {"floyd", "dijkstra", "dijkstracache"})) return Kind::kShortest;
    xml_.Fail(zone, "the routing {} cannot be read; use Full, Floyd, Dijkstra or a <cluster>",
              Quoted(AttributeOf(zone, "routing")));
  }

  void ReadCluster(pugi::xml_node cluster, const std::string& id, Point parent) {
    if (const std::string_view shape = cluster.attribute("topology").as_string("FLAT"); shape != "FLAT") {
      xml_.Fail(cluster, "a cluster with the topology {} cannot be read; use FLAT, or declare its routes",
                Quoted(shape));
    }
    const Point zone = AddPoint(cluster, id, parent, Kind::kCluster, Latency(cluster, "bb_lat"));
    const nanoseconds private_link = Latency(cluster, "lat");
    const auto name = [&](const auto& middle) {
      return fmt::format("{}{}{}", AttributeOf(cluster, "prefix"), middle, AttributeOf(cluster, "suffix"));
    };
    // The radical is a list such as "0-7,12".
    const std::string_view radical = AttributeOf(cluster, "radical");
    for (const char* at = radical.data(); at <= std::to_address(radical.end()); ++at) {
      const auto take = [&] {
        uint32_t number = 0;
        const auto [stop, error] = std::from_chars(at + std::strspn(at, " "), std::to_address(radical.end()), number);
        at = stop + std::strspn(stop, " ");
        if (error != std::errc() || (*at != '\0' && *at != ',' && *at != '-'))
          xml_.Fail(cluster, "the radical {} is no list of numbers; write one such as 0-7,12", Quoted(radical));
        return uint64_t{number};
      };
      const uint64_t first = take();
      const uint64_t last = *at == '-' ? (++at, take()) : first;
      for (uint64_t number = first; number <= last; ++number) AddHost(cluster, name(number), zone, private_link);
    }
    const std::string router =
        cluster.attribute("router_id") ? std::string(AttributeOf(cluster, "router_id")) : name(id + "_router");
    routers_[zone] = AddPoint(cluster, router, zone, Kind::kHostOrRouter);
  }

  void ReadRoute(pugi::xml_node route, Point zone) {
    const Point from = FindPoint(route, "src");
    const Point to = FindPoint(route, "dst");
    if (routing_.ZoneOf(from) != zone || routing_.ZoneOf(to) != zone)
      xml_.Fail(route, "an end of the route is not in its zone; declare the route in the zone of both");
    SimGridRouting::Route path{GatewayOf(route, from, "gw_src"), GatewayOf(route, to, "gw_dst"), {}, 0};
    for (const pugi::xml_node step : route.children("link_ctn")) {
      const auto link = links_.find(std::string(AttributeOf(step, "id")));
      if (link == links_.end()) xml_.Fail(step, "no link has the id {}; declare it", Quoted(AttributeOf(step, "id")));
      path.delay += link->second;
      ++path.links;
      if (path.delay > kLongestLink) xml_.Fail(route, "the route takes over an hour; check the latencies of its links");
    }
    if (from == to) {
      loops_[from] = path.delay;
      return;
    }
    const bool is_symmetrical = Lowercase(route.attribute("symmetrical").as_string("yes")) != "no";
    if (!routing_.AddRoute(from, to, path) ||
        (is_symmetrical &&
         !routing_.AddRoute(to, from, {path.to_gateway, path.from_gateway, path.delay, path.links}))) {
      xml_.Fail(route, "these two already have a route; keep one, or mark both symmetrical=\"NO\"");
    }
  }

  Point GatewayOf(pugi::xml_node route, Point end, const char* attribute) {
    if (routing_.KindOf(end) == Kind::kHostOrRouter) return end;
    const Point gateway =
        !route.attribute(attribute) && routers_.contains(end) ? routers_.at(end) : FindPoint(route, attribute);
    if (routing_.KindOf(gateway) != Kind::kHostOrRouter || !routing_.IsWithin(gateway, end)) {
      xml_.Fail(route, "{} is no host or router of its zone; name one that is", attribute);
    }
    return gateway;
  }

  // A bare number is in seconds, and an absent one is zero.
  nanoseconds Latency(pugi::xml_node element, const char* attribute) {
    constexpr DelayNotation kSeconds{.unit = std::chrono::seconds(1), .round_trip = false};
    const std::string_view text = TrimBlanks(AttributeOf(element, attribute));
    return ReadDelay(text, kSeconds, xml_.LineOf(element), input_).value_or(nanoseconds(0));
  }

  Point AddPoint(pugi::xml_node element, const std::string& id, Point zone, Kind kind, nanoseconds delay = {}) {
    const auto [point, is_new] = points_.emplace(id, routing_.Add(zone, kind, delay));
    if (!is_new) xml_.Fail(element, "the id {} is used twice; give each host, router and zone its own", Quoted(id));
    return point->second;
  }

  void AddHost(pugi::xml_node element, const std::string& id, Point zone, nanoseconds private_link) {
    input_.CheckRoom(hosts_.size(), kMaxMatrixSites, "hosts", xml_.LineOf(element));
    hosts_.push_back(AddPoint(element, id, zone, Kind::kHostOrRouter, private_link));
    network_.AddSite({.id = id, .domain = network_.DomainOf(std::to_string(zone))}, xml_.LineOf(element));
  }

  Point FindPoint(pugi::xml_node element, const char* attribute) {
    const auto point = points_.find(std::string(AttributeOf(element, attribute)));
    if (point == points_.end())
      xml_.Fail(element, "{} is {}, which is no host, router or zone; declare it", attribute,
                Quoted(AttributeOf(element, attribute)));
    return point->second;
  }

  NetworkInput& input_;
  XmlDocument xml_;
  NetworkBuilder network_;
  SimGridRouting routing_;
  std::vector<Point> hosts_;  // In the order of `network_`.
  std::map<std::string, Point> points_;
  std::map<std::string, nanoseconds> links_;
  std::map<Point, Point> routers_;                        // Of clusters.
  std::map<Point, nanoseconds> loops_;                    // The routes from a host to itself.
  std::vector<std::pair<pugi::xml_node, Point>> routes_;  // Read last, since they may name what comes after them.
};

}  // namespace

Topology ReadSimGrid(NetworkInput& input) { return PlatformReader(input).Read(); }

}  // namespace manyways
