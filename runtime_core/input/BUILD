load("//tools/rules:cc.bzl", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", "manyways_proto_library")

package(default_visibility = ["//runtime_core:runtimes"])

manyways_cc_library(
    name = "ascii",
    hdrs = ["ascii.h"],
)

manyways_cc_library(
    name = "assignments",
    srcs = ["assignments.cc"],
    hdrs = ["assignments.h"],
    deps = [
        ":ascii",
        ":printable",
        "//runtime_core:errors",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "decimal",
    srcs = ["decimal.cc"],
    hdrs = ["decimal.h"],
    deps = [":ascii"],
)

manyways_cc_library(
    name = "duration_text",
    srcs = ["duration_text.cc"],
    hdrs = ["duration_text.h"],
    deps = [
        ":decimal",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "member_list",
    srcs = ["member_list.cc"],
    hdrs = ["member_list.h"],
    deps = ["//third_party:fmt"],
)

manyways_cc_library(
    name = "printable",
    srcs = ["printable.cc"],
    hdrs = ["printable.h"],
    deps = [
        ":utf8",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "proto_text",
    srcs = [
        "field_places.cc",
        "field_schema.cc",
        "field_slot.cc",
        "field_value.cc",
        "proto_parser.cc",
        "proto_printer.cc",
        "proto_text.cc",
        "proto_tokens.cc",
    ],
    hdrs = [
        "field_places.h",
        "field_schema.h",
        "field_slot.h",
        "field_value.h",
        "proto_parser.h",
        "proto_printer.h",
        "proto_text.h",
        "proto_tokens.h",
    ],
    deps = [
        ":ascii",
        ":assignments",
        ":duration_text",
        ":printable",
        ":suggestion",
        ":utf8",
        "//api:field_proto",
        "//runtime_core:errors",
        "//third_party:fmt",
        "//third_party:protobuf",
    ],
)

manyways_cc_library(
    name = "rate_text",
    srcs = ["rate_text.cc"],
    hdrs = ["rate_text.h"],
    deps = [
        ":ascii",
        ":decimal",
    ],
)

manyways_cc_library(
    name = "refusal",
    testonly = True,
    hdrs = ["refusal.h"],
    deps = ["//runtime_core:errors"],
)

manyways_cc_library(
    name = "size_text",
    srcs = ["size_text.cc"],
    hdrs = ["size_text.h"],
    deps = [
        ":ascii",
        ":decimal",
    ],
)

manyways_cc_library(
    name = "suggestion",
    srcs = ["suggestion.cc"],
    hdrs = ["suggestion.h"],
    deps = [
        ":ascii",
        ":printable",
    ],
)

manyways_cc_library(
    name = "number_cells",
    srcs = ["number_cells.cc"],
    hdrs = ["number_cells.h"],
    deps = [
        ":ascii",
        ":decimal",
        ":printable",
        ":table_reader",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "table_reader",
    srcs = ["table_reader.cc"],
    hdrs = ["table_reader.h"],
    deps = [
        ":ascii",
        ":printable",
        "//runtime_core:errors",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "text_encoding",
    srcs = ["text_encoding.cc"],
    hdrs = ["text_encoding.h"],
    deps = [
        ":ascii",
        ":printable",
        ":utf8",
        "//runtime_core:errors",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "text_file",
    srcs = ["text_file.cc"],
    hdrs = ["text_file.h"],
    deps = [
        ":printable",
        ":text_encoding",
        "//runtime_core:errors",
        "//third_party:fmt",
    ],
)

manyways_cc_library(
    name = "utf8",
    srcs = ["utf8.cc"],
    hdrs = ["utf8.h"],
)

manyways_proto_library(
    name = "sample_proto",
    testonly = True,
    srcs = ["sample.proto"],
    visibility = ["//visibility:private"],
    deps = ["//api:field_proto"],
)

manyways_proto_library(
    name = "sample_params_proto",
    testonly = True,
    srcs = ["sample_params.proto"],
    visibility = ["//visibility:private"],
    deps = ["//api:field_proto"],
)

manyways_cc_test(
    name = "input_test",
    srcs = [
        "duration_text_test.cc",
        "printable_test.cc",
        "proto_printer_test.cc",
        "proto_text_test.cc",
        "rate_text_test.cc",
        "size_text_test.cc",
        "suggestion_test.cc",
        "table_reader_test.cc",
        "text_file_test.cc",
    ],
    deps = [
        ":duration_text",
        ":printable",
        ":proto_text",
        ":rate_text",
        ":refusal",
        ":sample_params_proto",
        ":sample_proto",
        ":size_text",
        ":suggestion",
        ":table_reader",
        ":text_encoding",
        ":text_file",
        ":utf8",
        "//third_party:protobuf",
    ],
)

manyways_cc_library(
    name = "type_names",
    srcs = ["type_names.cc"],
    hdrs = ["type_names.h"],
    deps = [
        ":printable",
        ":suggestion",
        "//third_party:fmt",
    ],
)
