load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_sim:simulators"])

manyways_cc_library(
    name = "node",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["fake_engine.h"],
    ),
    deps = [
        "//api",
        "//base/text",
        "//formats/proto_text",
        "//runtime_core/node",
        "//runtime_core/observing",
        "//runtime_core/scenario",
        "//runtime_core/trace",
        "//runtime_sim/devices",
        "//runtime_sim/events",
        "//runtime_sim/faults",
        "//runtime_sim/network",
        "//runtime_sim/tcp",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "node_test",
    srcs = glob(["*_test.cc"]) + ["fake_engine.h"],
    deps = [
        ":node",
        "//runtime_core/node:probe",
    ],
)
