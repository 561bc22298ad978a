load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

manyways_cc_library(
    name = "readers",
    srcs = glob(
        ["*.cc"],
        exclude = [
            "*_test.cc",
            "topology_check.cc",
        ],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["topology_check.h"],
    ),
    visibility = ["//runtime_core:runtimes"],
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:ascii",
        "//runtime_core/input:decimal",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_core/input:rate_text",
        "//runtime_core/input:suggestion",
        "//runtime_core/input:table_reader",
        "//runtime_core/input:utf8",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
        "//third_party:pugixml",
    ],
)

manyways_cc_library(
    name = "topology_check",
    testonly = True,
    srcs = ["topology_check.cc"],
    hdrs = ["topology_check.h"],
    visibility = ["//runtime_core:runtimes"],
    deps = [
        ":readers",
        "//runtime_core:errors",
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//runtime_core/input:rate_text",
        "//runtime_core/input:utf8",
    ],
)

manyways_cc_test(
    name = "readers_test",
    srcs = [
        "latency_matrix_test.cc",
        "network_file_test.cc",
    ],
    deps = [
        ":readers",
        ":topology_check",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:refusal",
        "//runtime_core/input:text_file",
        "//third_party:fmt",
    ],
)
