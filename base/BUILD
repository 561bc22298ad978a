load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = [":users"])

# Everything that may use base/. It knows nothing of nodes, and depends on nothing else in the tree.
package_group(
    name = "users",
    packages = [
        "//analysis/...",
        "//base/...",
        "//formats/...",
        "//runtime_child/...",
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
    name = "byte_hash",
    srcs = ["byte_hash.cc"],
    hdrs = ["byte_hash.h"],
    deps = ["//third_party:xxhash"],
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
    name = "message_pipe",
    srcs = [
        "mailboxes.cc",
        "message_pipe.cc",
    ],
    hdrs = [
        "mailboxes.h",
        "message_pipe.h",
    ],
    deps = [
        ":descriptor",
        "//third_party:protobuf",
    ],
)

manyways_cc_library(
    name = "output_file",
    srcs = ["output_file.cc"],
    hdrs = ["output_file.h"],
    deps = [
        ":errors",
        "//base/text",
    ],
)

manyways_cc_library(
    name = "loading_progress",
    srcs = ["loading_progress.cc"],
    hdrs = ["loading_progress.h"],
    deps = [":stopwatch"],
)

manyways_cc_library(
    name = "stopwatch",
    hdrs = ["stopwatch.h"],
)

manyways_cc_library(
    name = "refusal",
    testonly = True,
    hdrs = ["refusal.h"],
    deps = [":errors"],
)
