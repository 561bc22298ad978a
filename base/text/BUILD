load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//base:users"])

manyways_cc_library(
    name = "text",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//base:errors",
        "//third_party:boost_algorithm",
        "//third_party:fmt",
        "//third_party:icu",
    ],
)

manyways_cc_test(
    name = "text_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":text",
        "//base:refusal",
    ],
)
