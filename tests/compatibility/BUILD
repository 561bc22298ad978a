load("//api:defs.bzl", "manyways_host")
load("//tools/rules:pytest.bzl", "manyways_py_test")

_ARCHIVE = "//tests/compatibility/release1:archive"

manyways_host(
    name = "archive_host",
    srcs = ["//tests/compatibility/release1:program/host.cc"],
    protocol = _ARCHIVE,
)

_RUNTIMES = [_ARCHIVE + suffix for suffix in ("_dist", "_net", "_net_uv", "_replay", "_sim")]

_DATA = {
    "flags_test": _RUNTIMES + [
        "//tools:manyways",
        "//tools/raft_client",
    ],
    "format1_test": [
        "//tests/postmortem:ledger_replay",
        "//tools:manyways",
    ],
    "program_test": _RUNTIMES + [":archive_host"],
    "raft_disk_test": [
        "//protocols/raft:raft_net",
        "//tools/raft_client",
    ],
    "scenarios_test": [_ARCHIVE + "_sim"],
    "summary_keys_test": _RUNTIMES,
    "traces_test": [
        _ARCHIVE + "_replay",
        "//tools:manyways",
    ],
    "unchanged_test": ["release1.sha256"],
}

[
    manyways_py_test(
        name = test,
        size = "medium",
        srcs = [test + ".py"],
        data = data + ["//tests/compatibility/release1:files"],
        deps = [
            "stored.py",
            "//tests/postmortem:commands.py",
            "//tests/support",
        ],
    )
    for test, data in _DATA.items()
]
