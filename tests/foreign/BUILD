load("@manyways_packages//:cc.bzl", "cc_binary")
load("//api:defs.bzl", "manyways_foreign_library", "manyways_protocol", "manyways_test")

_SPECIMENS = {
    "library": ["specimen.cc"],
    "thread_locals": ["thread_locals.cc"],
}

[
    (
        cc_binary(
            name = "lib%s_specimen.so" % name,
            srcs = srcs + ["specimen.h"],
            copts = [
                "-std=c++20",
                "-fPIC",
            ],
            linkshared = True,
        ),
        manyways_foreign_library(
            name = "shared_" + name,
            srcs = ["lib%s_specimen.so" % name],
            hdrs = ["specimen.h"],
        ),
        manyways_foreign_library(
            name = "static_" + name,
            srcs = srcs,
            hdrs = ["specimen.h"],
            copts = ["-std=c++20"],
            visibility = ["//tests:__subpackages__"],
        ),
    )
    for name, srcs in _SPECIMENS.items()
]

[
    manyways_test(
        name = "%s_%s_test" % (linkage, name),
        srcs = [
            "host.h",
            name + "_test.cc",
        ],
        deps = [":%s_%s" % (linkage, name)],
    )
    for name in _SPECIMENS
    for linkage in [
        "shared",
        "static",
    ]
]

manyways_test(
    name = "libc_test",
    srcs = [
        "files_test.cc",
        "host.h",
        "process_test.cc",
        "sockets_test.cc",
    ],
    deps = ["//api/foreign"],
)

manyways_protocol(
    name = "heap_use",
    srcs = ["heap_use.cc"],
    tags = ["manual"],  # Only the simulator is needed.
    visibility = ["//tests:__subpackages__"],
    deps = ["//api/foreign"],
)

filegroup(
    name = "sources",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    visibility = ["//tests/package:__pkg__"],
)
