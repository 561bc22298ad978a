load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "summary_file",
    srcs = ["summary_file.cc"],
    hdrs = ["summary_file.h"],
    visibility = [":__subpackages__"],
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:printable",
        "//runtime_core/input:text_file",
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
        "//runtime_core:entropy",
        "//runtime_core:errors",
        "//runtime_core:output_file",
        "//runtime_core/input:assignments",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:member_list",
        "//runtime_core/input:printable",
        "//runtime_core/input:proto_text",
        "//runtime_core/input:suggestion",
        "//runtime_core/input:text_file",
        "//runtime_core/machine",
        "//runtime_core/program",
        "//runtime_net/io",
        "//runtime_net/wire",
        "//runtime_sim/network",
        "//third_party:fmt",
        "//third_party:gflags",
        "//third_party:json",
        "//tools/command/compare",
        "//tools/command/history",
        "//tools/command/new",
        "//tools/command/trace",
        "//tools/command/view",
    ],
)
