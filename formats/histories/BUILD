load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "histories",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//formats:users"],
    deps = [
        "//api/linearizability:operation_proto",
        "//base:errors",
        "//base/text",
        "//formats/json",
        "//third_party:boost_algorithm",
        "//third_party:fmt",
    ],
)
