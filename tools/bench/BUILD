load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:cc.bzl", "manyways_cc_binary")
load("//tools/rules:pytest.bzl", "manyways_py_test")

# Manual, because only `tools/install bench` brings ns-3.
manyways_cc_binary(
    name = "ns3_phold",
    srcs = ["ns3_phold.cc"],
    linkopts = ["-lns3-core"],
    tags = ["manual"],
)

# Manual, because `tools/install build` does not bring nghttp2.
manyways_cc_binary(
    name = "store_load",
    srcs = ["store_load.cc"],
    linkopts = ["-lnghttp2"],
    tags = ["manual"],
    deps = ["//third_party:asio"],
)

manyways_py_test(
    name = "bugs_test",
    srcs = ["bugs_test.py"],
    deps = [
        "benchmark.py",
        "bugs.py",
        "hardware.py",
        "//tools/lib",
    ],
)

manyways_py_test(
    name = "comparison_test",
    srcs = ["comparison_test.py"],
    deps = [
        "benchmark.py",
        "comparison.py",
        "//tools/lib",
    ],
)

manyways_protocol(
    name = "exchange",
    srcs = ["exchange.cc"],
)

manyways_proto_library(
    name = "phold_variants_proto",
    srcs = ["phold_variants.proto"],
)

manyways_protocol(
    name = "phold_variants",
    srcs = ["phold_variants.cc"],
    scenario = "phold_variants.txtpb",
    deps = [":phold_variants_proto"],
)

manyways_proto_library(
    name = "echo_proto",
    srcs = ["echo.proto"],
)

manyways_protocol(
    name = "echo",
    srcs = ["echo.cc"],
    deps = [":echo_proto"],
)

manyways_cc_binary(
    name = "bare_echo",
    srcs = ["bare_echo.cc"],
    deps = ["//third_party:asio"],
)

manyways_cc_binary(
    name = "memory_limit",
    srcs = ["memory_limit.cc"],
    deps = [
        "//api",
        "//base:stopwatch",
        "//base/memory",
    ],
)

manyways_cc_binary(
    name = "remote_distance",
    srcs = ["remote_distance.cc"],
    deps = [
        "//runtime_dist/partition",
        "//third_party:json",
    ],
)
