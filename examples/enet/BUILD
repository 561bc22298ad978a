load("//api:defs.bzl", "manyways_foreign_library", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:cc.bzl", "manyways_cc_binary")

package(default_visibility = ["//tests:__subpackages__"])

exports_files([
    "BUILD",
    "cluster.txtpb",
    "enet.cc",
    "properties.h",
])

filegroup(
    name = "scenarios",
    srcs = glob(["scenarios/*.txtpb"]),
)

manyways_foreign_library(
    name = "enet_library",
    linkopts = ["-lenet"],
)

manyways_proto_library(
    name = "enet_proto",
    srcs = ["enet.proto"],
)

manyways_protocol(
    name = "enet",
    srcs = ["enet.cc"],
    hdrs = [
        "properties.h",
        "workload.h",
    ],
    scenario = "scenarios/quick.txtpb",
    deps = [
        ":enet_library",
        ":enet_proto",
    ],
)

# An ordinary ENet program, with nothing of Manyways in it.
manyways_cc_binary(
    name = "plain_echo",
    srcs = ["plain_echo.cc"],
    linkopts = ["-lenet"],
)
