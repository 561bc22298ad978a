load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//runtime_replay:__subpackages__"])

manyways_cc_library(
    name = "replayer",
    srcs = glob(
        ["*.cc"],
        exclude = ["main.cc"],
    ),
    hdrs = glob(["*.h"]),
    visibility = [
        "//runtime_replay:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//runtime_core/hosting",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:proto_text",
        "//runtime_core/observing",
        "//runtime_core/program",
        "//runtime_core/report:network_sketch",
        "//runtime_core/timeline",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "main",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [
        ":replayer",
        "//runtime_core/input:member_list",
        "//runtime_core/report",
        "//runtime_replay/carry_on",
        "//runtime_replay/debugger",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)
