load("//api:defs.bzl", "manyways_library", "manyways_test")

manyways_library(
    name = "ring",
    srcs = [
        "live_ring.cc",
        "lookup_judge.cc",
    ],
    hdrs = glob(["*.h"]),
    visibility = ["//protocols:__subpackages__"],
)

manyways_test(
    name = "ring_test",
    srcs = ["ring_test.cc"],
    deps = [":ring"],
)
