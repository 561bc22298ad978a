load("//tools/rules:cc.bzl", "manyways_cc_library")

manyways_cc_library(
    name = "json",
    srcs = ["json_reader.cc"],
    hdrs = ["json_reader.h"],
    visibility = ["//formats:__subpackages__"],
    deps = [
        "//base/text",
        "//third_party:json",
    ],
)
