load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "trace",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//tools/command:__subpackages__"],
    deps = [
        "//runtime_core:output_file",
        "//runtime_core/input:utf8",
        "//runtime_core/pages",
        "//runtime_core/timeline",
        "//runtime_net/wire",
        "//third_party:fmt",
        "//third_party:json",
    ],
)
