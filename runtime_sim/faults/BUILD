load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//runtime_sim:simulators"])

manyways_cc_library(
    name = "faults",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//base/text",
        "//formats/proto_text",
        "//runtime_core/node",
        "//runtime_core/scenario",
        "//third_party:fmt",
    ],
)
