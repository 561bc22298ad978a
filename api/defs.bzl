"""The rules that a protocol's BUILD file needs. Each also takes common attributes, such as visibility.

None joins its sources, so an edit compiles its file alone, and each file has private names of its own.
"""

load("//tools/rules:cc.bzl", "manyways_cc_binary", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:foreign.bzl", _foreign_library = "manyways_foreign_library")
load("//tools/rules:labels.bzl", "sibling")
load("//tools/rules:linking.bzl", "build_id", "built_in_scenario")
load("//tools/rules:proto.bzl", _proto_library = "manyways_proto_library")

_DRIVERS = {"asio": Label("//runtime_net/asio"), "uv": Label("//runtime_net/uv")}

_RUNTIMES = {
    "dist": [Label("//runtime_dist:main")],
    "net": [Label("//runtime_net:main"), _DRIVERS["asio"]],
    "net_uv": [Label("//runtime_net:main"), _DRIVERS["uv"]],
    "replay": [Label("//runtime_replay:main")],
    "sim": [Label("//runtime_sim:main")],
}

# Otherwise a forgotten co_await or co_return would compile.
_COPTS = ["-Werror=unused-result", "-Werror=return-type"]

def manyways_proto_library(name, srcs, deps = [], **kwargs):
    """A C++ library of Protobuf messages or parameters. `srcs` may import "api/field.proto"."""
    _proto_library(name = name, srcs = srcs, deps = deps + [Label("//api:field_proto")], with_codecs = True, **kwargs)

def manyways_library(name, srcs = [], hdrs = [], deps = [], copts = [], **kwargs):
    """Code that uses the API, for several protocols to share."""
    manyways_cc_library(name = name, srcs = srcs, hdrs = hdrs, copts = _COPTS + copts, deps = deps + [Label("//api")], joins = False, **kwargs)

manyways_foreign_library = _foreign_library

def manyways_protocol(name, srcs, hdrs = [], deps = [], scenario = None, network_models = [], copts = [], **kwargs):
    """Compiles a protocol once, as the library NAME, and links it as NAME_sim, _dist, _net, _net_uv and _replay.

    Args:
      name: the library's name.
      srcs: sources, one of which defines manyways::DefineProtocol().
      hdrs: headers, which the protocol's tests may include.
      deps: libraries besides the API, such as a manyways_proto_library.
      scenario: the file to build in, for runs without --scenario.
      network_models: manyways_network_model targets, for the two simulators.
      copts: more compiler flags.
      **kwargs: common attributes, for every target.
    """
    manyways_library(name = name, srcs = srcs, hdrs = hdrs, copts = copts, deps = deps, alwayslink = True, **kwargs)
    built_in_scenario(name = name + "_scenario", scenario = scenario, **kwargs)
    build_id(name = name + "_build_id", library = name, **kwargs)
    for suffix, runtime in _RUNTIMES.items():
        models = network_models if suffix in ("sim", "dist") else []
        manyways_cc_binary(name = name + "_" + suffix, deps = [name, name + "_scenario", name + "_build_id"] + runtime + models, **kwargs)

def manyways_network_model(name, srcs, deps = [], **kwargs):
    """A library that defines a manyways::NetworkModel. List it in a protocol's `network_models`, or a test's `deps`."""
    manyways_library(name = name, srcs = srcs, deps = deps + [Label("//runtime_sim/network:custom_model")], alwayslink = True, **kwargs)

def manyways_test(name, srcs, deps = [], copts = [], **kwargs):
    """A GoogleTest program that may use the harness in runtime_sim/simulation.h."""
    manyways_cc_test(name = name, srcs = srcs, copts = _COPTS + copts, deps = deps + [Label("//runtime_sim:simulation")], joins = False, **kwargs)

def manyways_host(name, srcs, protocol, driver = "asio", deps = [], **kwargs):
    """A program with a main() of its own, which runs a protocol on sockets through runtime_net/service.h.

    Args:
      name: the program's name.
      srcs: its sources.
      protocol: a manyways_protocol.
      driver: "asio" or "uv".
      deps: other libraries.
      **kwargs: common attributes.
    """
    if driver not in _DRIVERS:
        fail('%s: the driver is "asio" or "uv", not "%s"' % (name, driver))
    parts = [protocol, sibling(protocol, "_build_id"), Label("//runtime_net:service"), _DRIVERS[driver]]
    manyways_cc_binary(name = name, srcs = srcs, deps = deps + parts, joins = False, **kwargs)
