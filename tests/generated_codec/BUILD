load("//api:defs.bzl", "manyways_proto_library")
load("//tools/rules:cc.bzl", "manyways_cc_test")

manyways_proto_library(
    name = "samples_proto",
    testonly = True,
    srcs = [
        "older_samples.proto",
        "samples.proto",
    ],
)

manyways_cc_test(
    name = "generated_codec_test",
    srcs = ["generated_codec_test.cc"],
    tags = ["sanitize"],
    deps = [
        ":samples_proto",
        "//api",
    ],
)
