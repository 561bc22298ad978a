load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//runtime_core:runtimes"])

manyways_cc_library(
    name = "hosting",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//runtime_core/input:printable",
        "//runtime_core/memory",
        "//runtime_core/observing",
        "//runtime_core/scenario",
        "//runtime_core/trace",
        "//third_party:fmt",
        "//third_party:xxhash",
    ],
)
