load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:cc.bzl", "manyways_cc_binary")

package(default_visibility = ["//tests:__subpackages__"])

exports_files(["namespace"])

manyways_cc_binary(
    name = "link_emulator",
    srcs = ["link_emulator.cc"],
    deps = [
        "//api",
        "//base:descriptor",
        "//base:stopwatch",
        "//runtime_sim/network",
        "//third_party:gflags",
    ],
)

manyways_proto_library(
    name = "transfer_proto",
    srcs = ["transfer.proto"],
)

manyways_protocol(
    name = "transfer",
    srcs = ["transfer.cc"],
    deps = [":transfer_proto"],
)
