load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol", "manyways_test")

package(default_visibility = ["//visibility:public"])

manyways_proto_library(
    name = "relay_proto",
    srcs = ["relay.proto"],
)

manyways_protocol(
    name = "relay",
    srcs = ["relay.cc"],
    scenario = "scenarios/quick.txtpb",
    deps = [":relay_proto"],
)

manyways_test(
    name = "relay_test",
    srcs = ["relay_test.cc"],
    deps = [":relay"],
)
