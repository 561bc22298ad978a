# Everything that may use the readers of users' files. They give plain data, and know no runtime.
package_group(
    name = "users",
    packages = [
        "//analysis/...",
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
