load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", "manyways_proto_library")

package(default_visibility = ["//runtime_core:users"])

manyways_proto_library(
    name = "header_proto",
    srcs = ["header.proto"],
    deps = ["//runtime_core/scenario:scenario_proto"],
)

manyways_proto_library(
    name = "checkpoint_proto",
    srcs = ["checkpoint.proto"],
)

manyways_proto_library(
    name = "members_changed_proto",
    srcs = ["members_changed.proto"],
)

manyways_proto_library(
    name = "stream_messages_proto",
    srcs = ["stream_messages.proto"],
)

manyways_cc_library(
    name = "trace_options",
    hdrs = ["trace_options.h"],
    deps = ["//api"],
)

manyways_cc_library(
    name = "trace",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = [
            "trace_fixture.h",
            "trace_options.h",
        ],
    ),
    linkopts = ["-pthread"],
    deps = [
        ":checkpoint_proto",
        ":header_proto",
        ":members_changed_proto",
        ":stream_messages_proto",
        ":trace_options",
        "//api",
        "//base:byte_hash",
        "//base:descriptor",
        "//base:entropy",
        "//base:errors",
        "//base/text",
        "//formats/trace_files",
        "//runtime_core/observing",
        "//runtime_core/scenario",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "trace_test",
    srcs = glob(["*_test.cc"]) + ["trace_fixture.h"],
    tags = ["sanitize"],
    deps = [
        ":trace",
        "//base:refusal",
        "//third_party:fmt",
    ],
)
