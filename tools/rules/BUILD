# Build rules. Those for protocols are in api/defs.bzl.

exports_files([
    "embed_scenario.sh",
    "identify_build.sh",
    "run_pytest.sh",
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
