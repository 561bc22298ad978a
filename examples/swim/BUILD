load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol", "manyways_test")

package(default_visibility = ["//tests:__subpackages__"])

exports_files([
    "README.md",
    "scenarios/faults.txtpb",
])

manyways_proto_library(
    name = "swim_proto",
    srcs = ["swim.proto"],
)

manyways_protocol(
    name = "swim",
    srcs = [
        "detection.cc",
        "dissemination.cc",
        "swim.cc",
    ],
    hdrs = glob(["*.h"]),
    scenario = "scenarios/quick.txtpb",
    deps = [":swim_proto"],
)

manyways_test(
    name = "swim_test",
    srcs = ["swim_test.cc"],
    deps = [":swim"],
)
