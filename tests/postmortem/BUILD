load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol")
load("//tools/rules:cc.bzl", "manyways_cc_binary", "manyways_cc_test")
load("//tools/rules:pytest.bzl", "manyways_py_test")

exports_files([
    "commands.py",
    "stage_incident",
])

manyways_proto_library(
    name = "ledger_proto",
    srcs = ["ledger.proto"],
)

manyways_protocol(
    name = "ledger",
    srcs = ["ledger.cc"],
    visibility = ["//tests/compatibility:__pkg__"],
    deps = [":ledger_proto"],
)

manyways_proto_library(
    name = "later_ledger_proto",
    srcs = ["later_ledger.proto"],
)

# A later build, for a debugger.
manyways_protocol(
    name = "later_ledger",
    srcs = ["ledger.cc"],
    copts = [
        "-DLATER_BUILD",
        "-O0",
        "-g",
        "-fno-omit-frame-pointer",
        "-U_FORTIFY_SOURCE",
    ],
    deps = [":later_ledger_proto"],
)

manyways_cc_test(
    name = "every_byte_test",
    size = "medium",
    srcs = ["every_byte_test.cc"],
    data = ["//tests/compatibility/release1:files"],
    deps = [
        ":ledger",
        ":ledger_build_id",
        "//runtime_replay:replayer",
    ],
)

_LEDGER = [":ledger" + suffix for suffix in ("_dist", "_net", "_replay", "_sim")] + [
    ":later_ledger_replay",
    "//tools:manyways",
]

manyways_cc_binary(
    name = "slow_reserving.so",
    srcs = ["slow_reserving.cc"],
    copts = ["-fPIC"],
    linkshared = True,
)

_RAFT_AND_XRING = [
    "//protocols/%s:%s_%s" % (protocol, protocol, runtime)
    for protocol in ("raft", "xring")
    for runtime in ("net", "replay", "sim")
]

_DATA = {
    "builds_test": [],
    "carry_on_test": _RAFT_AND_XRING,
    "checkpoint_test": _RAFT_AND_XRING,
    "debugger_test": _RAFT_AND_XRING + [
        "//tests/end_to_end:probe_replay",
        "//tests/end_to_end:probe_sim",
    ],
    "gaps_test": _RAFT_AND_XRING + [
        ":slow_reserving.so",
        "//tests/end_to_end:slow_clock.so",
    ],
    "story_test": [
        "stage_incident",
        "//protocols/raft:raft_replay",
        "//protocols/raft:raft_sim",
        "//tests/raft_bugs:stale_read_net",
        "//tests/raft_bugs:stale_read_replay",
        "//tools/raft_client",
    ],
    "trace_command_test": _RAFT_AND_XRING,
}

[
    manyways_py_test(
        name = test,
        size = "medium",
        srcs = [test + ".py"],
        data = _LEDGER + data,
        deps = [
            "commands.py",
            "//tests/support",
        ],
    )
    for test, data in _DATA.items()
]
