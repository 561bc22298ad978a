load("//tools/rules:cc.bzl", "manyways_cc_library")
load("//tools/rules:proto.bzl", "manyways_proto_library")

package(default_visibility = [
    "//runtime_replay:__subpackages__",
    "//runtime_sim:__subpackages__",
    "//tests:__subpackages__",
])

exports_files(["child_protocol.proto"])

manyways_proto_library(
    name = "child_protocol_proto",
    srcs = ["child_protocol.proto"],
    deps = [
        "//runtime_core/trace:checkpoint_proto",
        "//runtime_core/trace:header_proto",
    ],
)

manyways_cc_library(
    name = "child",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        ":child_protocol_proto",
        "//api",
        "//base:errors",
        "//base:message_pipe",
        "//base:stopwatch",
        "//base/text",
        "//formats/proto_text",
        "//runtime_core/node",
        "//runtime_core/observing",
        "//runtime_core/trace",
        "//third_party:fmt",
        "//third_party:glog",
    ],
)
