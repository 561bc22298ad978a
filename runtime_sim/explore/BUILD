load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_sim:simulators"])

manyways_cc_library(
    name = "explore",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//base:output_file",
        "//runtime_sim:sim_run",
        "//runtime_sim/search",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "explore_test",
    srcs = glob(["*_test.cc"]),
    deps = [":explore"],
)
