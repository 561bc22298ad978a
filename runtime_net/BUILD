load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", "manyways_proto_library")

package(default_visibility = [":parts"])

package_group(
    name = "parts",
    packages = [
        "//runtime_net/...",
        "//tests/...",
        "//tools/...",
    ],
)

manyways_proto_library(
    name = "cluster_proto",
    srcs = ["cluster.proto"],
    deps = ["//api:field_proto"],
)

manyways_cc_library(
    name = "cluster",
    srcs = [
        "address_book.cc",
        "address_choice.cc",
        "cluster.cc",
        "host_finder.cc",
        "move_checks.cc",
        "name_lookups.cc",
        "resolver.cc",
    ],
    hdrs = [
        "address_book.h",
        "address_choice.h",
        "cluster.h",
        "host_finder.h",
        "move_checks.h",
        "name_lookups.h",
        "resolver.h",
    ],
    deps = [
        ":cluster_proto",
        "//base:entropy",
        "//base:errors",
        "//base/text",
        "//formats/proto_text",
        "//runtime_core/observing",
        "//runtime_core/trace",
        "//runtime_net/io",
        "//runtime_net/wire",
        "//third_party:fmt",
    ],
)

_DEPLOYMENT = [
    "agreement",
    "connection",
    "connection_table",
    "datagram_sockets",
    "deployment",
    "local_schedule",
    "open_requests",
    "refusal_log",
    "send_queues",
    "socket_runtime",
    "socket_storage",
    "stream_socket",
    "stream_sockets",
]

# These three need a driver at link time: //runtime_net/asio or //runtime_net/uv.
manyways_cc_library(
    name = "deployment",
    srcs = [name + ".cc" for name in _DEPLOYMENT],
    hdrs = [name + ".h" for name in _DEPLOYMENT] + [
        "busy_clock.h",
        "local_nodes.h",
        "net_setup.h",
        "options.h",
    ],
    deps = [
        ":cluster",
        "//base:entropy",
        "//base:stopwatch",
        "//base/text",
        "//runtime_core/node",
        "//runtime_net/disk",
        "//runtime_net/io",
        "//runtime_net/metrics",
        "//runtime_net/wire",
        "//third_party:fmt",
        "//third_party:xxhash",
    ],
)

manyways_cc_library(
    name = "main",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [
        ":deployment",
        "//analysis/report",
        "//runtime_core/cli:run_flags",
        "//third_party:fmt",
        "//third_party:gflags",
    ],
)

manyways_cc_library(
    name = "service",
    srcs = ["service.cc"],
    hdrs = ["service.h"],
    visibility = ["//visibility:public"],
    deps = [
        ":deployment",
        "//runtime_core:errors",
    ],
)

manyways_cc_test(
    name = "cluster_test",
    srcs = [
        "cluster_test.cc",
        "host_finder_test.cc",
        "move_checks_test.cc",
    ],
    tags = ["sanitize"],
    deps = [
        ":cluster",
        "//base:refusal",
    ],
)

manyways_cc_library(
    name = "service_cases",
    testonly = True,
    srcs = [
        "net_setup_test.cc",
        "service_test.cc",
    ],
    deps = [":service"],
    alwayslink = True,
)

[
    manyways_cc_test(
        name = "service_%s_test" % driver,
        tags = ["sanitize"],
        deps = [
            ":service_cases",
            "//runtime_net/" + driver,
        ],
    )
    for driver in [
        "asio",
        "uv",
    ]
]
