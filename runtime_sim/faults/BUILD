load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//runtime_sim:simulators"])

manyways_cc_library(
    name = "faults",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//runtime_core/hosting",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:printable",
        "//runtime_core/input:proto_text",
        "//runtime_core/input:suggestion",
        "//runtime_core/input:type_names",
        "//runtime_core/scenario",
        "//third_party:fmt",
    ],
)
