filegroup(
    name = "pages",
    srcs = glob([
        "*.md",
        "*.png",
    ]),
    visibility = [
        "//tests:__subpackages__",
        "//tools/packaging:__pkg__",
    ],
)
