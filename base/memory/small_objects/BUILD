load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

# It replaces `new`, so only the simulators' main programs link it.
manyways_cc_library(
    name = "small_objects",
    srcs = ["small_objects.cc"],
    # A block holds the fields of an object at one time, and those of a free block at another.
    copts = ["-fno-strict-aliasing"],
    visibility = [
        "//runtime_dist:__pkg__",
        "//runtime_sim:__pkg__",
    ],
)

manyways_cc_test(
    name = "small_objects_test",
    srcs = ["small_objects_test.cc"],
    deps = [":small_objects"],
)
