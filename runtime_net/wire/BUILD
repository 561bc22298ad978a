load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//runtime_net:parts"])

manyways_cc_library(
    name = "wire",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//base:errors",
        "//base/text",
        "//runtime_core/observing:drop",
        "//third_party:fmt",
        "//third_party:sodium",
    ],
)

manyways_cc_test(
    name = "wire_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":wire",
        "//base:refusal",
        "//third_party:sodium",
    ],
)
