load("//tools/rules:cc.bzl", "manyways_cc_library")

package(default_visibility = [":users"])

# Everything that may use the core. Protocols, base/ and formats/ may not.
package_group(
    name = "users",
    packages = [
        "//analysis/...",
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

# A public header, which programs that embed the runtime include.
manyways_cc_library(
    name = "errors",
    hdrs = ["errors.h"],
    deps = ["//base:errors"],
)
