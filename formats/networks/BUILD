load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//formats:users"])

_TOPOLOGY = [
    "globe.h",
    "place.h",
    "topology.h",
]

# What every reader gives.
manyways_cc_library(
    name = "topology",
    srcs = ["globe.cc"],
    hdrs = _TOPOLOGY,
)

manyways_cc_library(
    name = "networks",
    srcs = glob(
        ["*.cc"],
        exclude = [
            "*_test.cc",
            "globe.cc",
            "topology_check.cc",
        ],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = _TOPOLOGY + ["topology_check.h"],
    ),
    deps = [
        ":topology",
        "//base:errors",
        "//base:loading_progress",
        "//base/text",
        "//formats/tables",
        "//third_party:boost_algorithm",
        "//third_party:fmt",
        "//third_party:pugixml",
    ],
)

manyways_cc_library(
    name = "topology_check",
    testonly = True,
    srcs = ["topology_check.cc"],
    hdrs = ["topology_check.h"],
    deps = [
        ":networks",
        "//base:errors",
        "//base/text",
    ],
)

manyways_cc_test(
    name = "networks_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":networks",
        ":topology_check",
        "//base:refusal",
        "//base/text",
        "//third_party:fmt",
    ],
)
