load("//tools/rules:cc.bzl", "manyways_cc_library")

# Its hooks replace functions of the C library, so only a protocol that hosts foreign code links it.
manyways_cc_library(
    name = "foreign",
    srcs = glob(
        ["**/*.cc"],
        exclude = ["**/*_test.cc"],
    ),
    hdrs = glob(["**/*.h"]),
    # With it, the C library's headers define some of the functions that have hooks.
    copts = ["-U_FORTIFY_SOURCE"],
    visibility = ["//visibility:public"],
    deps = [
        "//api",
        "//third_party:dw",
        "//third_party:fmt",
    ],
    alwayslink = True,
)
