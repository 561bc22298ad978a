load("//api:defs.bzl", "manyways_host")

manyways_host(
    name = "raft_client",
    srcs = ["main.cc"],
    protocol = "//protocols/raft",
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:printable",
        "//runtime_core/input:text_encoding",
        "//runtime_core/program",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)
