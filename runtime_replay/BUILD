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
        "//analysis/timeline",
        "//base/text",
        "//formats/proto_text",
        "//runtime_child:child",
        "//runtime_core/cli",
        "//runtime_core/node",
        "//runtime_core/observing",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "main",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [
        ":replayer",
        "//analysis/report",
        "//base/text",
        "//runtime_replay/carry_on",
        "//runtime_replay/debugger",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)
