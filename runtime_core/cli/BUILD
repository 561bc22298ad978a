load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//runtime_core:users"])

manyways_cc_library(
    name = "cli",
    srcs = [
        "command_line.cc",
        "interrupt.cc",
        "loading_status.cc",
        "program.cc",
        "summary_json.cc",
        "summary_junit.cc",
        "summary_text.cc",
        "usage.cc",
    ],
    hdrs = [
        "command_line.h",
        "interrupt.h",
        "loading_status.h",
        "program.h",
        "summary_format.h",
        "usage.h",
    ],
    deps = [
        "//api",
        "//base:descriptor",
        "//base:errors",
        "//base:loading_progress",
        "//base:stopwatch",
        "//base/machine",
        "//base/text",
        "//runtime_core/observing",
        "//runtime_core/scenario",
        "//third_party:fmt",
        "//third_party:gflags",
        "//third_party:json",
        "//third_party:pugixml",
    ],
)

manyways_cc_library(
    name = "run_flags",
    srcs = ["run_flags.cc"],
    hdrs = ["run_flags.h"],
    deps = [
        ":cli",
        "//api",
        "//base:errors",
        "//base:output_file",
        "//base/text",
        "//runtime_core/scenario",
        "//runtime_core/trace:trace_options",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)
