load("//api:defs.bzl", "manyways_host", "manyways_proto_library", "manyways_protocol")

package(default_visibility = ["//tests:__subpackages__"])

exports_files([
    "BUILD",
    "host.cc",
])

manyways_proto_library(
    name = "notebook_proto",
    srcs = ["notebook.proto"],
)

manyways_protocol(
    name = "notebook",
    srcs = ["notebook.cc"],
    deps = [":notebook_proto"],
)

manyways_host(
    name = "notebook_host",
    srcs = ["host.cc"],
    protocol = ":notebook",
)
