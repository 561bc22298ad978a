load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = [":simulators"])

package_group(
    name = "simulators",
    packages = [
        "//runtime_dist/...",
        "//runtime_replay/...",
        "//runtime_sim/...",
        "//tools/...",
    ],
)

manyways_cc_library(
    name = "memory_watch",
    srcs = ["memory_watch.cc"],
    hdrs = ["memory_watch.h"],
    deps = [
        "//base/machine",
        "//base/text",
        "//runtime_core/node",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)

manyways_cc_library(
    name = "engine_flags",
    srcs = ["engine_flags.cc"],
    hdrs = ["engine_flags.h"],
    deps = [
        "//runtime_core/cli:run_flags",
        "//runtime_sim/engine",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)

manyways_cc_library(
    name = "progress_bar",
    srcs = ["progress_bar.cc"],
    hdrs = ["progress_bar.h"],
    deps = [
        "//runtime_core/cli",
        "//runtime_core/observing",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "seed_notice",
    srcs = ["seed_notice.cc"],
    hdrs = ["seed_notice.h"],
    deps = [
        "//runtime_core/cli",
        "//runtime_core/observing",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "sim_run",
    srcs = ["sim_run.cc"],
    hdrs = ["sim_run.h"],
    deps = [
        ":engine_flags",
        ":memory_watch",
        "//runtime_child:child",
        "//runtime_core/cli",
        "//runtime_core/trace",
    ],
)

manyways_cc_library(
    name = "main",
    srcs = [
        "determinism.cc",
        "determinism.h",
        "main.cc",
    ],
    visibility = ["//visibility:public"],
    deps = [
        ":progress_bar",
        ":seed_notice",
        ":sim_run",
        "//analysis/report",
        "//analysis/timeline",
        "//base/machine",
        "//base/memory/small_objects",
        "//runtime_core/cli",
        "//runtime_sim/explore",
        "//runtime_sim/search",
        "//third_party:json",
    ],
)

manyways_cc_library(
    name = "simulation",
    srcs = ["simulation.cc"],
    hdrs = ["simulation.h"],
    visibility = ["//visibility:public"],
    deps = [
        "//api",
        "//base/text",
        "//formats/proto_text",
        "//runtime_core:errors",
        "//runtime_core/observing",
        "//runtime_sim/engine",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "simulation_test",
    srcs = glob(["*_test.cc"]),
    tags = ["sanitize"],
    deps = [
        ":simulation",
        "//base:refusal",
    ],
)
