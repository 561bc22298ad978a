load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_core:users"])

manyways_cc_library(
    name = "sites",
    srcs = [
        "geometric_delays.cc",
        "graph.cc",
        "hub_labels.cc",
        "hub_order.cc",
        "occupied_delays.cc",
        "route.cc",
        "site_map.cc",
    ],
    hdrs = [
        "geometric_delays.h",
        "graph.h",
        "hub_labels.h",
        "hub_order.h",
        "occupied_delays.h",
        "place.h",
        "repeated_sites.h",
        "route.h",
        "site_delays.h",
        "site_map.h",
        "tabled_delays.h",
    ],
    deps = [
        "//base:errors",
        "//base:loading_progress",
        "//base/text",
        "//formats/networks:topology",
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
