load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol", "manyways_test")

package(default_visibility = ["//visibility:public"])

exports_files(
    glob(["*.cc"]) + [
        "scenarios/membership.txtpb",
        "scenarios/quick.txtpb",
    ],
    visibility = ["//tests/raft_bugs:__pkg__"],
)

filegroup(
    name = "scenarios",
    srcs = glob(["scenarios/*"]),
)

manyways_proto_library(
    name = "raft_proto",
    srcs = ["raft.proto"],
    deps = ["//api/linearizability:operation_proto"],
)

manyways_protocol(
    name = "raft",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["test_*.h"],
    ),
    scenario = "scenarios/quick.txtpb",
    deps = [
        ":raft_proto",
        "//api/linearizability",
    ],
)

manyways_test(
    name = "raft_test",
    srcs = glob([
        "*_test.cc",
        "test_*.h",
    ]),
    data = [":scenarios"],
    deps = [":raft"],
)
