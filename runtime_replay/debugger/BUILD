load("//tools/rules:cc.bzl", "manyways_cc_library")
load("//tools/rules:proto.bzl", "manyways_proto_library")

manyways_proto_library(
    name = "orders_proto",
    srcs = ["orders.proto"],
)

manyways_cc_library(
    name = "debugger",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//runtime_replay:__pkg__"],
    deps = [
        ":orders_proto",
        "//base:message_pipe",
        "//base/machine",
        "//base/text",
        "//runtime_replay:replayer",
        "//third_party:edit",
        "//third_party:fmt",
    ],
)
