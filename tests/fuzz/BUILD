load("//tools/rules:cc.bzl", "manyways_cc_test")
load("//tools/rules:fuzz.bzl", "manyways_fuzz_target")

# Each target, and the NetworkFormat that it keeps to.
NETWORK_TARGETS = {
    "brite": "kBrite",
    "edge_list": "kEdgeList",
    "format_detection": None,
    "gml": "kGml",
    "graphml": "kGraphMl",
    "gt_itm": "kGtItm",
    "inet": "kInet",
    "matrix": "kMatrix",
    "networkx": "kNetworkX",
    "places": "kPlaces",
    "simgrid": "kSimGrid",
    "vivaldi": "kVivaldi",
}

[manyways_fuzz_target(
    name = name,
    srcs = ["network_fuzzer.cc"],
    local_defines = ["NETWORK_FORMAT=" + format] if format else [],
    deps = [
        "//base:errors",
        "//base/text",
        "//formats/networks",
        "//formats/networks:topology_check",
    ],
) for name, format in NETWORK_TARGETS.items()]

[manyways_fuzz_target(
    name = name,
    deps = [
        "//base:errors",
        "//formats/churn",
    ],
) for name in [
    "churn_csv",
    "churn_json",
]]

manyways_fuzz_target(
    name = "scenario",
    deps = [
        "//base:errors",
        "//base/text",
        "//formats/proto_text",
        "//runtime_core/scenario:scenario_proto",
    ],
)

manyways_fuzz_target(
    name = "text_decoding",
    deps = [
        "//base:errors",
        "//base/text",
    ],
)

manyways_fuzz_target(
    name = "trace",
    deps = [
        "//analysis/timeline",
        "//base:errors",
        "//third_party:fmt",
        "//third_party:protobuf",
        "//third_party:xxhash",
        "//third_party:zstd",
    ],
)

manyways_fuzz_target(
    name = "frames",
    deps = ["//runtime_net/wire"],
)

_HISTORY_DEPS = [
    "//base:errors",
    "//formats/histories",
    "//tools/command/check",
]

manyways_fuzz_target(
    name = "history",
    deps = _HISTORY_DEPS,
)

manyways_cc_test(
    name = "history_seeds_test",
    srcs = [
        "history_fuzzer.cc",
        "history_seeds_test.cc",
    ],
    data = glob(["seeds/history/*"]),
    deps = _HISTORY_DEPS,
)

manyways_fuzz_target(
    name = "krpc",
    deps = ["//protocols/kademlia:krpc"],
)

manyways_fuzz_target(
    name = "resp",
    deps = ["//protocols/raft"],
)
