load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:pytest.bzl", "manyways_py_test")

manyways_proto_library(
    name = "conformance_proto",
    srcs = ["conformance.proto"],
)

manyways_protocol(
    name = "conformance",
    srcs = ["conformance.cc"] + glob(["*_cases.cc"]),
    hdrs = ["cases.h"],
    visibility = ["//tests:__subpackages__"],
    deps = [":conformance_proto"],
)

# A codec replaces the wire format of a whole protocol, so it needs one of its own.
manyways_protocol(
    name = "rally",
    srcs = ["rally.cc"],
    scenario = "rally.txtpb",
    visibility = ["//tests:__subpackages__"],
)

manyways_protocol(
    name = "foreign",
    srcs = ["foreign.cc"],
    deps = [
        ":conformance_proto",
        "//tests/foreign:static_library",
    ],
)

manyways_protocol(
    name = "load",
    srcs = ["load.cc"],
    visibility = ["//tests:__subpackages__"],
)

_OWN_PROTOCOLS = {
    "foreign_test.py": [":foreign"],
    "load_test.py": [":load"],
}

[
    manyways_py_test(
        name = test[:-len(".py")],
        size = "medium",
        srcs = [test],
        data = [
            protocol + runtime
            for protocol in _OWN_PROTOCOLS.get(
                test,
                [
                    ":conformance",
                    ":rally",
                ],
            )
            for runtime in [
                "_dist",
                "_net",
                "_net_uv",
                "_replay",
                "_sim",
            ]
        ],
        deps = [
            "conftest.py",
            "//tests/support",
        ],
    )
    for test in glob(["*_test.py"])
]
