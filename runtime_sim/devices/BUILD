load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = [
    "//runtime_sim:simulators",
    "//tests/crashes:__pkg__",
])

manyways_cc_library(
    name = "devices",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//runtime_core/node",
        "//runtime_core/scenario",
        "//runtime_sim/tcp",
    ],
)
