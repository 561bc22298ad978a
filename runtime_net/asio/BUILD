load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "asio",
    srcs = ["asio_driver.cc"],
    visibility = ["//visibility:public"],
    deps = [
        "//runtime_net/io",
        "//third_party:asio",
    ],
    alwayslink = True,
)
