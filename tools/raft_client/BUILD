load("//tools/rules:cc.bzl", "manyways_cc_binary")

manyways_cc_binary(
    name = "raft_client",
    srcs = ["main.cc"],
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//protocols/raft",
        "//protocols/raft:raft_build_id",
        "//runtime_core:errors",
        "//runtime_core/input:printable",
        "//runtime_core/input:text_encoding",
        "//runtime_core/program",
        "//runtime_net:service",
        "//runtime_net/asio",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)
