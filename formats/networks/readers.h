#pragma once

#include <string_view>

#include "formats/networks/diagnostics.h"
#include "formats/networks/read_options.h"
#include "formats/networks/table_rows.h"
#include "formats/networks/topology.h"

namespace manyways {

// Reads the output of BRITE as a LinkGraph, with autonomous systems as domains. The format fixes the units: ms for
// delays and Mbit/s for bandwidths. Throws InputError.
Topology ReadBrite(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Reads the one graph of a GML file, as Topology Zoo, Shadow, networkx and igraph write it, as a LinkGraph.
// Throws InputError.
Topology ReadGml(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Reads the single graph of a GraphML file as a LinkGraph. `text` is treated as UTF-8 whatever encoding it declares,
// and external resources are never read. Throws InputError, including for nested graphs, hyperedges and entities that
// the file declares.
Topology ReadGraphMl(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Reads the "alt" format of GT-ITM as a LinkGraph, using each edge's length as its delay. In a transit-stub graph, the
// vertex names identify the transit routers and the domains. Throws InputError.
Topology ReadGtItm(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Whether the text starts with two counts and goes on with that many numbered nodes, as Inet's output does.
bool LooksLikeInet(std::string_view text);

// Reads the output of the Inet generator as a LinkGraph, using each link's weight as its delay. Throws InputError.
Topology ReadInet(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Reads what NetworkX's write_edgelist() writes, lines such as "a b {'weight': 3}", as a LinkGraph. Throws InputError.
Topology ReadNetworkX(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Reads a SimGrid platform as a DelayTable between its hosts, along the routes that it declares. Throws InputError,
// including for any kind of routing that it does not know.
Topology ReadSimGrid(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

// Reads rows of a source, a target and a delay as a LinkGraph. A site's id is its name, and a pair that is listed in
// both directions is one link. If the rows are repeated measurements, the result is a DelayTable of their medians.
// Throws InputError.
Topology ReadEdgeList(TableRows rows, const ReadOptions& options, Diagnostics& diagnostics);

// Reads rows of a latitude, a longitude, and optionally a name and a weight, as GreatCircles. Throws InputError.
Topology ReadPlaces(TableRows rows, Diagnostics& diagnostics);

// Reads rows of a position and an optional height, all in units of delay, as Coordinates. Throws InputError.
Topology ReadVivaldi(TableRows rows, const ReadOptions& options, Diagnostics& diagnostics);

}  // namespace manyways
