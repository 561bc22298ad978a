load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

package(default_visibility = ["//formats:users"])

manyways_cc_library(
    name = "tables",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//base:errors",
        "//base:loading_progress",
        "//base/text",
        "//third_party:csv",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "tables_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":tables",
        "//base:refusal",
    ],
)
