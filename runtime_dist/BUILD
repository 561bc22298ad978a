load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", "manyways_proto_library")

manyways_proto_library(
    name = "rank_report_proto",
    srcs = ["rank_report.proto"],
    deps = ["//runtime_core/observing:run_totals_proto"],
)

manyways_cc_library(
    name = "membership",
    srcs = ["membership.cc"],
    hdrs = ["membership.h"],
)

manyways_cc_test(
    name = "membership_test",
    srcs = ["membership_test.cc"],
    deps = [":membership"],
)

manyways_cc_library(
    name = "main",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = ["membership*"],
    ),
    visibility = ["//visibility:public"],
    deps = [
        ":membership",
        ":rank_report_proto",
        "//analysis/report",
        "//base/machine",
        "//base/memory/small_objects",
        "//base/text",
        "//runtime_core/cli",
        "//runtime_dist/partition",
        "//runtime_dist/sync",
        "//runtime_dist/transport",
        "//runtime_sim:engine_flags",
        "//runtime_sim:memory_watch",
        "//runtime_sim:progress_bar",
        "//runtime_sim:seed_notice",
        "//third_party:fmt",
        "//third_party:gflags",
        "//third_party:json",
    ],
)
