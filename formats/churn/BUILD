load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//formats:users"])

manyways_cc_library(
    name = "churn",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//base:errors",
        "//base/text",
        "//formats/json",
        "//formats/tables",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "churn_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":churn",
        "//api",
        "//base:refusal",
        "//base/text",
        "//third_party:fmt",
    ],
)
