load("//api:defs.bzl", "manyways_library", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:pytest.bzl", "manyways_py_test")

package(default_testonly = True)

PROTOCOLS = [
    "chain",
    "commit",
    "isr",
    "paxos",
    "vr",
    "zab",
]

manyways_library(
    name = "service",
    hdrs = ["service.h"],
)

[
    manyways_proto_library(
        name = name + "_proto",
        srcs = [name + ".proto"],
    )
    for name in PROTOCOLS
]

# Manual, so that `//...` links only the simulators, which the test needs.
[
    manyways_protocol(
        name = name,
        srcs = [name + ".cc"],
        scenario = name + ".txtpb",
        tags = ["manual"],
        deps = [
            name + "_proto",
            ":service",
        ] + (["//api/linearizability"] if name == "chain" else []),
    )
    for name in PROTOCOLS
]

manyways_py_test(
    name = "bugs_test",
    size = "medium",
    srcs = ["bugs_test.py"],
    data = [name + "_sim" for name in PROTOCOLS] + ["bugs.tsv"] + glob(["**/*.txtpb"]),
    deps = ["//tests/support"],
)
