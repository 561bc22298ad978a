load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")

manyways_cc_library(
    name = "network_file",
    srcs = ["network_file.cc"],
    hdrs = ["network_file.h"],
    visibility = ["//runtime_core:runtimes"],
    deps = [
        ":brite",
        ":diagnostics",
        ":edge_list",
        ":gml",
        ":graphml",
        ":gt_itm",
        ":latency_matrix",
        ":network_format",
        ":places",
        ":read_options",
        ":table_layout",
        ":vivaldi",
        "//runtime_core:errors",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "attribute_graph",
    srcs = ["attribute_graph.cc"],
    hdrs = ["attribute_graph.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":field_names",
        ":link_list",
        ":link_qualities",
        ":read_options",
        ":site_list",
        "//runtime_core/input:ascii",
        "//runtime_core/input:decimal",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "brite",
    srcs = ["brite.cc"],
    hdrs = ["brite.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":link_list",
        ":link_qualities",
        ":read_options",
        ":sections",
        ":site_list",
        "//runtime_core/input:decimal",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "character_entities",
    srcs = ["character_entities.cc"],
    hdrs = ["character_entities.h"],
    deps = ["//runtime_core/input:utf8"],
)

manyways_cc_library(
    name = "delay_reader",
    srcs = ["delay_reader.cc"],
    hdrs = ["delay_reader.h"],
    deps = [
        ":diagnostics",
        ":read_options",
        "//runtime_core/input:ascii",
        "//runtime_core/input:decimal",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "diagnostics",
    srcs = ["diagnostics.cc"],
    hdrs = ["diagnostics.h"],
    visibility = ["//tests/fuzz:__pkg__"],
    deps = [
        "//runtime_core:errors",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "edge_list",
    srcs = ["edge_list.cc"],
    hdrs = ["edge_list.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":link_list",
        ":link_qualities",
        ":read_options",
        ":site_list",
        ":table_rows",
        "//runtime_core/input:ascii",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "field_names",
    srcs = ["field_names.cc"],
    hdrs = ["field_names.h"],
    deps = [
        ":delay_reader",
        "//runtime_core/input:ascii",
    ],
)

manyways_cc_library(
    name = "gml",
    srcs = ["gml.cc"],
    hdrs = ["gml.h"],
    deps = [
        ":attribute_graph",
        ":character_entities",
        ":diagnostics",
        ":field_names",
        ":gml_entries",
        ":read_options",
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "gml_entries",
    srcs = ["gml_entries.cc"],
    hdrs = ["gml_entries.h"],
    deps = [
        ":diagnostics",
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "graphml",
    srcs = ["graphml.cc"],
    hdrs = ["graphml.h"],
    deps = [
        ":attribute_graph",
        ":diagnostics",
        ":field_names",
        ":read_options",
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
        "//third_party:pugixml",
    ],
)

manyways_cc_library(
    name = "gt_itm",
    srcs = ["gt_itm.cc"],
    hdrs = ["gt_itm.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":link_list",
        ":read_options",
        ":sections",
        ":site_list",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "latency_matrix",
    srcs = ["latency_matrix.cc"],
    hdrs = ["latency_matrix.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":matrix_layout",
        ":read_options",
        ":unmeasured",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_core/input:table_reader",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "link_list",
    srcs = ["link_list.cc"],
    hdrs = ["link_list.h"],
    deps = [
        ":diagnostics",
        ":neighbour_places",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "link_qualities",
    srcs = ["link_qualities.cc"],
    hdrs = ["link_qualities.h"],
    deps = [
        ":diagnostics",
        "//runtime_core/input:decimal",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_core/input:rate_text",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "matrix_layout",
    srcs = ["matrix_layout.cc"],
    hdrs = ["matrix_layout.h"],
    deps = [
        ":site_labels",
        "//runtime_core/input:ascii",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "neighbour_places",
    srcs = ["neighbour_places.cc"],
    hdrs = ["neighbour_places.h"],
    deps = ["//runtime_sim/network/sites:topology"],
)

manyways_cc_library(
    name = "network_format",
    srcs = ["network_format.cc"],
    hdrs = ["network_format.h"],
    visibility = ["//tests/fuzz:__pkg__"],
    deps = ["//runtime_core/input:ascii"],
)

manyways_cc_library(
    name = "places",
    srcs = ["places.cc"],
    hdrs = ["places.h"],
    deps = [
        ":diagnostics",
        ":site_list",
        ":table_rows",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "read_options",
    hdrs = ["read_options.h"],
)

manyways_cc_library(
    name = "sections",
    srcs = ["sections.cc"],
    hdrs = ["sections.h"],
    deps = [
        ":diagnostics",
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//runtime_core/input:table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "site_labels",
    srcs = ["site_labels.cc"],
    hdrs = ["site_labels.h"],
    deps = [
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//runtime_core/input:suggestion",
        "//runtime_core/input:table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "site_list",
    srcs = ["site_list.cc"],
    hdrs = ["site_list.h"],
    deps = [
        ":diagnostics",
        "//runtime_core/input:printable",
        "//runtime_core/input:utf8",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "table_header",
    srcs = ["table_header.cc"],
    hdrs = ["table_header.h"],
    deps = [
        ":diagnostics",
        ":network_format",
        ":table_rows",
        "//runtime_core/input:ascii",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:printable",
        "//runtime_core/input:table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "table_layout",
    srcs = ["table_layout.cc"],
    hdrs = ["table_layout.h"],
    visibility = ["//tests/fuzz:__pkg__"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":network_format",
        ":table_header",
        ":table_rows",
        ":table_shape",
        "//runtime_core/input:ascii",
        "//runtime_core/input:number_cells",
    ],
)

manyways_cc_library(
    name = "table_rows",
    srcs = ["table_rows.cc"],
    hdrs = ["table_rows.h"],
    deps = [
        ":field_names",
        "//runtime_core/input:table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "table_shape",
    srcs = ["table_shape.cc"],
    hdrs = ["table_shape.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":table_header",
        "//runtime_core/input:ascii",
        "//runtime_core/input:decimal",
        "//runtime_core/input:number_cells",
        "//runtime_core/input:table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "topology_check",
    testonly = True,
    srcs = ["topology_check.cc"],
    hdrs = ["topology_check.h"],
    visibility = ["//runtime_core:runtimes"],
    deps = [
        ":network_file",
        ":read_options",
        "//runtime_core:errors",
        "//runtime_core/input:ascii",
        "//runtime_core/input:printable",
        "//runtime_core/input:rate_text",
        "//runtime_core/input:utf8",
    ],
)

manyways_cc_library(
    name = "unmeasured",
    srcs = ["unmeasured.cc"],
    hdrs = ["unmeasured.h"],
)

manyways_cc_library(
    name = "vivaldi",
    srcs = ["vivaldi.cc"],
    hdrs = ["vivaldi.h"],
    deps = [
        ":delay_reader",
        ":diagnostics",
        ":read_options",
        ":site_list",
        ":table_rows",
        "//runtime_core/input:number_cells",
        "//runtime_sim/network/sites:topology",
        "//third_party:fmt",
    ],
)

manyways_cc_test(
    name = "readers_test",
    srcs = [
        "latency_matrix_test.cc",
        "network_file_test.cc",
    ],
    deps = [
        ":latency_matrix",
        ":network_file",
        ":topology_check",
        "//runtime_core/input:duration_text",
        "//runtime_core/input:refusal",
        "//runtime_core/input:text_file",
        "//third_party:fmt",
    ],
)
