load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_core:runtimes"])

manyways_cc_library(
    name = "topology",
    srcs = ["globe.cc"],
    hdrs = [
        "globe.h",
        "place.h",
        "topology.h",
    ],
)

manyways_cc_library(
    name = "sites",
    srcs = [
        "geometric_delays.cc",
        "graph.cc",
        "hub_labels.cc",
        "hub_order.cc",
        "route.cc",
        "site_map.cc",
    ],
    hdrs = [
        "geometric_delays.h",
        "graph.h",
        "hub_labels.h",
        "hub_order.h",
        "route.h",
        "site_delays.h",
        "site_map.h",
        "tabled_delays.h",
    ],
    deps = [
        ":topology",
        "//runtime_core:errors",
        "//runtime_core/input:printable",
        "//runtime_core/input:suggestion",
        "//third_party:boost_graph",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "sites_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":sites",
        "//api",
    ],
)
