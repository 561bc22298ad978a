load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", "manyways_proto_library")

package(default_visibility = ["//visibility:public"])

exports_files(["field.proto"])

manyways_cc_library(
    name = "api",
    srcs = glob(
        ["**/*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["**/*.h"]),
    # So that the batch draws are vectorised. Neither flag changes a result.
    copts = [
        "-O3",
        "-fno-trapping-math",
    ],
    deps = [
        "//third_party:protobuf",
        "//third_party:xxhash",
    ],
)

manyways_proto_library(
    name = "field_proto",
    srcs = ["field.proto"],
)

manyways_cc_test(
    name = "api_test",
    srcs = glob(["*_test.cc"]),
    deps = [":api"],
)
