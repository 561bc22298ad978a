load("//tools/rules:fuzz.bzl", "manyways_fuzz_target")

# Each target, and the NetworkFormat that it keeps to.
NETWORK_TARGETS = {
    "brite": "kBrite",
    "edge_list": "kEdgeList",
    "format_detection": None,
    "gml": "kGml",
    "graphml": "kGraphMl",
    "gt_itm": "kGtItm",
    "matrix": "kMatrix",
    "places": "kPlaces",
    "vivaldi": "kVivaldi",
}

[manyways_fuzz_target(
    name = name,
    srcs = ["network_fuzzer.cc"],
    local_defines = ["NETWORK_FORMAT=" + format] if format else [],
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:text_encoding",
        "//runtime_sim/network/readers",
        "//runtime_sim/network/readers:topology_check",
    ],
) for name, format in NETWORK_TARGETS.items()]

[manyways_fuzz_target(
    name = name,
    deps = [
        "//runtime_core:errors",
        "//runtime_core/churn/readers",
    ],
) for name in [
    "churn_csv",
    "churn_json",
]]

manyways_fuzz_target(
    name = "scenario",
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:proto_text",
        "//runtime_core/input:text_encoding",
        "//runtime_core/scenario:scenario_proto",
    ],
)

manyways_fuzz_target(
    name = "text_decoding",
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:text_encoding",
        "//runtime_core/input:utf8",
    ],
)

manyways_fuzz_target(
    name = "trace",
    deps = [
        "//runtime_core:errors",
        "//runtime_core/timeline",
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

manyways_fuzz_target(
    name = "history",
    deps = ["//tools/command/history"],
)

manyways_fuzz_target(
    name = "krpc",
    deps = ["//protocols/kademlia:krpc"],
)
