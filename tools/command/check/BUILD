load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

manyways_cc_library(
    name = "check",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    visibility = [
        "//tests/fuzz:__pkg__",
        "//tools/command:__pkg__",
    ],
    deps = [
        "//api/linearizability",
        "//base/text",
        "//formats/histories",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "searches_test",
    srcs = ["searches_test.cc"],
    deps = [
        ":check",
        "//api",
    ],
)
