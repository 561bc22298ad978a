load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "trace",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//tools/command:__pkg__"],
    deps = [
        "//runtime_core/input:utf8",
        "//runtime_core/timeline",
        "//third_party:fmt",
        "//third_party:json",
    ],
)
