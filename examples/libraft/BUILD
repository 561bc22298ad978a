load("//api:defs.bzl", "manyways_foreign_library", "manyways_proto_library", "manyways_protocol")

package(default_visibility = ["//tests:__subpackages__"])

exports_files(["README.md"])

filegroup(
    name = "scenarios",
    srcs = glob([
        "findings/*.txtpb",
        "scenarios/*.txtpb",
    ]),
)

manyways_foreign_library(
    name = "raft",
    linkopts = ["-lraft"],
)

manyways_proto_library(
    name = "libraft_proto",
    srcs = [
        "libraft.proto",
        "stored.proto",
    ],
)

manyways_protocol(
    name = "libraft",
    srcs = [
        "libraft.cc",
        "server.cc",
    ],
    hdrs = glob(["*.h"]),
    scenario = "scenarios/faults.txtpb",
    deps = [
        ":libraft_proto",
        ":raft",
        "//api/linearizability",
    ],
)
