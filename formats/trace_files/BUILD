load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = ["//formats:users"])

# The files of a trace folder, as containers of bytes. runtime_core/trace gives those bytes their meaning, and has the
# tests of both layers.
manyways_cc_library(
    name = "trace_files",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//api",
        "//base:byte_hash",
        "//base:errors",
        "//base/text",
        "//third_party:fmt",
        "//third_party:zstd",
    ],
)
