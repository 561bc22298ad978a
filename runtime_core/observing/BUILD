load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", "manyways_proto_library")

package(default_visibility = ["//runtime_core:runtimes"])

manyways_proto_library(
    name = "tally_proto",
    srcs = ["tally.proto"],
)

manyways_cc_library(
    name = "drop",
    hdrs = ["drop.h"],
)

manyways_cc_library(
    name = "observing",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["drop.h"],
    ),
    deps = [
        ":drop",
        ":tally_proto",
        "//api",
        "//runtime_core:errors",
        "//runtime_core/input:printable",
        "//runtime_core/scenario",
        "//third_party:fmt",
        "//third_party:glog",
    ],
)

manyways_cc_test(
    name = "observing_test",
    srcs = glob(["*_test.cc"]),
    deps = [":observing"],
)
