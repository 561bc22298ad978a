#pragma once

// The reader of each format. All of them throw InputError.

#include <optional>
#include <string_view>

#include "formats/networks/network_input.h"
#include "formats/networks/table_layout.h"

namespace manyways {

// Returns the format that the start of the text identifies. Tables have no such sign, and return nullopt.
std::optional<NetworkFormat> FindAnnouncedFormat(std::string_view text);

// Reads the output of BRITE as a LinkGraph, with autonomous systems as domains. The format fixes the units: ms for
// delays and Mbit/s for bandwidths.
Topology ReadBrite(NetworkInput& input);

// Reads the one graph of a GML file, as Topology Zoo, Shadow, networkx and igraph write it, as a LinkGraph.
Topology ReadGml(NetworkInput& input);

// Reads the single graph of a GraphML file as a LinkGraph. `text` is treated as UTF-8 whatever encoding it declares,
// and external resources are never read. Nested graphs, hyperedges and declared entities are refused.
Topology ReadGraphMl(NetworkInput& input);

// Reads the "alt" format of GT-ITM as a LinkGraph, using each edge's length as its delay. In a transit-stub graph, the
// vertex names identify the transit routers and the domains.
Topology ReadGtItm(NetworkInput& input);

// Whether the text starts with two counts and goes on with that many numbered nodes, as Inet's output does.
bool LooksLikeInet(std::string_view text);

// Reads the output of the Inet generator as a LinkGraph, using each link's weight as its delay.
Topology ReadInet(NetworkInput& input);

// Reads what NetworkX's write_edgelist() writes, lines such as "a b {'weight': 3}", as a LinkGraph.
Topology ReadNetworkX(NetworkInput& input);

// Reads a SimGrid platform as a DelayTable between its hosts, along the routes that it declares. It refuses any
// kind of routing that it does not know.
Topology ReadSimGrid(NetworkInput& input);

// Reads a square, triangular or labelled rectangular table of delays as a DelayTable. Titles, a header and a first
// column of labels are all optional. Rows are matched to columns by label, and a site's id is the index of its column,
// counted from 0. An entry that is zero, negative or missing is unmeasured, and is filled as DelayMatrix describes.
Topology ReadLatencyMatrix(TableReader table, NetworkInput& input);

// Reads rows of a source, a target and a delay as a LinkGraph. A site's id is its name, and a pair that is listed in
// both directions is one link. If the rows are repeated measurements, the result is a DelayTable of their medians.
Topology ReadEdgeList(NetworkTable& table, NetworkInput& input);

// Reads rows of a latitude, a longitude, and optionally a name and a weight, as GreatCircles.
Topology ReadPlaces(NetworkTable& table, NetworkInput& input);

// Reads rows of a position and an optional height, all in units of delay, as Coordinates.
Topology ReadVivaldi(NetworkTable& table, NetworkInput& input);

}  // namespace manyways
