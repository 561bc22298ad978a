load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_core:users"])

manyways_cc_library(
    name = "node",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = [
            "fake_runtime.h",
            "probe.h",
        ],
    ),
    deps = [
        "//api",
        "//base:byte_hash",
        "//base/memory",
        "//base/text",
        "//runtime_core/observing",
        "//runtime_core/scenario",
        "//runtime_core/trace",
        "//third_party:fmt",
        "//third_party:glog",
    ],
)

manyways_cc_library(
    name = "probe",
    testonly = True,
    hdrs = ["probe.h"],
    deps = [":node"],
)

manyways_cc_test(
    name = "node_test",
    srcs = glob(["*_test.cc"]) + ["fake_runtime.h"],
    deps = [":probe"],
)
