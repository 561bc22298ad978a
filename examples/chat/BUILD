load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")

package(default_visibility = ["//tests:__subpackages__"])

exports_files(["chat.cc"])

manyways_proto_library(
    name = "chat_proto",
    srcs = ["chat.proto"],
)

manyways_protocol(
    name = "chat",
    srcs = ["chat.cc"],
    scenario = "chat.txtpb",
    deps = [":chat_proto"],
)
