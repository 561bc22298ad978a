load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:pytest.bzl", "manyways_py_test")

[
    (
        manyways_proto_library(
            name = build + "_stock_proto",
            srcs = [build + "_stock.proto"],
        ),
        manyways_protocol(
            name = build + "_stock",
            srcs = ["stock.cc"],
            copts = copts,
            visibility = ["//tests:__subpackages__"],
            deps = [build + "_stock_proto"],
        ),
    )
    for build, copts in [
        (
            "new",
            ["-DNEW_BUILD"],
        ),
        ("old", []),
    ]
]

manyways_py_test(
    name = "simulation_test",
    size = "medium",
    srcs = ["simulation_test.py"],
    data = [
        ":new_stock_replay",
        ":new_stock_sim",
        ":old_stock_net",
        ":old_stock_sim",
        "//protocols/ping:ping_sim",
        "//protocols/raft:raft_sim",
        "//protocols/raft:scenarios",
    ],
    deps = ["//tests/support"],
)

manyways_py_test(
    name = "replay_test",
    size = "medium",
    srcs = ["replay_test.py"],
    data = [
        ":new_stock_net",
        ":new_stock_replay",
        ":new_stock_sim",
        ":old_stock_net",
        ":old_stock_replay",
        ":old_stock_sim",
        "//tools:manyways",
    ],
    deps = [
        "//tests/postmortem:commands.py",
        "//tests/support",
    ],
)
