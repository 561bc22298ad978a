load("//api:defs.bzl", "manyways_network_model", "manyways_proto_library", "manyways_protocol", "manyways_test")

_TEST_HEADERS = ["program/ticket_model.h"]

exports_files(["program/host.cc"])

filegroup(
    name = "files",
    srcs = glob(["**"]),
    visibility = ["//tests:__subpackages__"],
)

manyways_proto_library(
    name = "archive_proto",
    srcs = ["program/archive.proto"],
    deps = ["//api/linearizability:operation_proto"],
)

manyways_network_model(
    name = "detours",
    srcs = ["program/detours.cc"],
    deps = [":archive_proto"],
)

manyways_protocol(
    name = "archive",
    srcs = ["program/archive.cc"],
    hdrs = glob(
        ["program/*.h"],
        exclude = _TEST_HEADERS,
    ),
    copts = ["-O1"],
    network_models = [":detours"],
    scenario = "scenarios/tour.txtpb",
    visibility = ["//tests:__subpackages__"],
    deps = [
        ":archive_proto",
        "//api/crypto",
        "//api/linearizability",
    ],
)

manyways_test(
    name = "archive_test",
    srcs = [
        "program/harness_test.cc",
        "program/values_test.cc",
    ] + _TEST_HEADERS,
    # It compiles sooner.
    copts = [
        "-O0",
        "-U_FORTIFY_SOURCE",
    ],
    data = glob(["scenarios/**"]),
    deps = [
        ":archive",
        ":detours",
    ],
)
