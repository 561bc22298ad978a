load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol", "manyways_test")

package(default_visibility = ["//tests:__subpackages__"])

exports_files([
    "README.md",
    "gossipsub.cc",
    "scenarios/blocks.txtpb",
])

manyways_proto_library(
    name = "gossipsub_proto",
    srcs = ["gossipsub.proto"],
)

manyways_protocol(
    name = "gossipsub",
    srcs = [
        "gossipsub.cc",
        "mesh.cc",
        "spreading.cc",
    ],
    hdrs = glob(["*.h"]),
    scenario = "scenarios/quick.txtpb",
    deps = [":gossipsub_proto"],
)

manyways_test(
    name = "gossipsub_test",
    srcs = ["gossipsub_test.cc"],
    deps = [":gossipsub"],
)
