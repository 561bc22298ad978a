load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "summary_file",
    srcs = ["summary_file.cc"],
    hdrs = ["summary_file.h"],
    visibility = [":__subpackages__"],
    deps = [
        "//base:errors",
        "//base/text",
        "//third_party:fmt",
        "//third_party:json",
    ],
)

manyways_cc_library(
    name = "command",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = ["summary_file.*"],
    ),
    visibility = ["//tools:__pkg__"],
    deps = [
        "//base:entropy",
        "//base:errors",
        "//base:output_file",
        "//base/machine",
        "//base/text",
        "//formats/histories",
        "//formats/proto_text",
        "//runtime_core/cli",
        "//runtime_net/io",
        "//runtime_net/wire",
        "//runtime_sim/network",
        "//third_party:fmt",
        "//third_party:gflags",
        "//third_party:json",
        "//tools/command/check",
        "//tools/command/compare",
        "//tools/command/new",
        "//tools/command/trace",
        "//tools/command/view",
    ],
)
