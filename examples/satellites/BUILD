load("//api:defs.bzl", "manyways_network_model", "manyways_proto_library")

exports_files(["BUILD"])

manyways_proto_library(
    name = "satellites_proto",
    srcs = ["satellites.proto"],
)

manyways_network_model(
    name = "satellites",
    srcs = ["satellites.cc"],
    visibility = ["//visibility:public"],
    deps = [":satellites_proto"],
)
