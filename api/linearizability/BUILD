load("//api:defs.bzl", "manyways_proto_library", "manyways_test")
load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//visibility:public"])

exports_files(["operation.proto"])

manyways_proto_library(
    name = "operation_proto",
    srcs = ["operation.proto"],
)

manyways_cc_library(
    name = "linearizability",
    srcs = ["models.cc"],
    hdrs = glob(["*.h"]),
    deps = [
        ":operation_proto",
        "//api",
    ],
)

manyways_test(
    name = "linearizability_test",
    srcs = ["linearizability_test.cc"],
    deps = [":linearizability"],
)
