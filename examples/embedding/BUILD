load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:cc.bzl", "manyways_cc_binary")

package(default_visibility = ["//tests:__subpackages__"])

manyways_proto_library(
    name = "notebook_proto",
    srcs = ["notebook.proto"],
)

manyways_protocol(
    name = "notebook",
    srcs = ["notebook.cc"],
    deps = [":notebook_proto"],
)

manyways_cc_binary(
    name = "notebook_host",
    srcs = ["host.cc"],
    deps = [
        ":notebook",
        ":notebook_build_id",
        "//runtime_net:service",
        "//runtime_net/asio",
    ],
)
