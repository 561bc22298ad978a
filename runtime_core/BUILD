load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = [":runtimes"])

package_group(
    name = "runtimes",
    packages = [
        "//runtime_core/...",
        "//runtime_dist/...",
        "//runtime_net/...",
        "//runtime_replay/...",
        "//runtime_sim/...",
        "//tests/...",
        "//tools/...",
    ],
)

manyways_cc_library(
    name = "descriptor",
    hdrs = ["descriptor.h"],
)

manyways_cc_library(
    name = "errors",
    hdrs = ["errors.h"],
)

manyways_cc_library(
    name = "entropy",
    srcs = ["entropy.cc"],
    hdrs = ["entropy.h"],
    deps = [":errors"],
)

manyways_cc_library(
    name = "output_file",
    srcs = ["output_file.cc"],
    hdrs = ["output_file.h"],
    deps = [
        ":errors",
        "//runtime_core/input:printable",
    ],
)
