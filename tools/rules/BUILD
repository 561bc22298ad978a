# Build rules. Those for protocols are in api/defs.bzl.

load(":pytest.bzl", "manyways_py_test")

exports_files([
    "embed_scenario.sh",
    "host_library.sh",
    "identify_build.sh",
    "join_sources.py",
    "protoc_with_codecs.py",
    "run_pytest.sh",
    "source_groups.py",
])

config_setting(
    name = "fastbuild",
    values = {"compilation_mode": "fastbuild"},
    visibility = ["//visibility:public"],
)

config_setting(
    name = "sources_apart",
    define_values = {"manyways_sources": "apart"},
    visibility = ["//visibility:public"],
)

manyways_py_test(
    name = "source_groups_test",
    srcs = ["source_groups_test.py"],
    deps = ["source_groups.py"],
)

manyways_py_test(
    name = "join_sources_test",
    srcs = ["join_sources_test.py"],
    deps = [
        "join_sources.py",
        "source_groups.py",
    ],
)
