load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol", "manyways_test")

package(default_visibility = ["//visibility:public"])

filegroup(
    name = "scenarios",
    srcs = glob(["scenarios/*"]),
)

manyways_proto_library(
    name = "xring_proto",
    srcs = ["xring.proto"],
)

manyways_protocol(
    name = "xring",
    srcs = [
        "leafset.cc",
        "lookups.cc",
        "membership.cc",
        "routing.cc",
        "saving.cc",
        "xring.cc",
    ],
    hdrs = glob(["*.h"]),
    scenario = "scenarios/quick.txtpb",
    deps = [
        ":xring_proto",
        "//protocols/ring",
    ],
)

manyways_test(
    name = "xring_test",
    srcs = ["xring_test.cc"],
    data = [":scenarios"],
    deps = [":xring"],
)
