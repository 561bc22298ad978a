load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_sim:simulators"])

manyways_cc_library(
    name = "network",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//runtime_core:errors",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:member_list",
        "//runtime_core/input:printable",
        "//runtime_core/input:proto_text",
        "//runtime_core/input:rate_text",
        "//runtime_core/input:suggestion",
        "//runtime_core/input:text_file",
        "//runtime_core/report:network_sketch",
        "//runtime_core/scenario",
        "//runtime_sim/network/readers",
        "//runtime_sim/network/sites",
        "//third_party:fmt",
    ],
)

# What a manyways_network_model depends on.
alias(
    name = "custom_model",
    actual = ":network",
    visibility = ["//visibility:public"],
)

manyways_cc_test(
    name = "network_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":network",
        "//runtime_core/input:refusal",
    ],
)
