load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_sim:simulators"])

manyways_cc_library(
    name = "tcp",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = ["//api"],
)

manyways_cc_test(
    name = "tcp_test",
    srcs = glob(["*_test.cc"]),
    deps = [":tcp"],
)
