load("//api:defs.bzl", "manyways_protocol")
load("//tools/rules:pytest.bzl", "manyways_py_test")

manyways_protocol(
    name = "stranger",
    srcs = ["stranger.cc"],
)

_XRING = ["//protocols/xring:xring_" + runtime for runtime in ("dist", "net", "replay", "sim")]

_STALE_READ = [
    "//tests/raft_bugs:stale_read.txtpb",
    "//tests/raft_bugs:stale_read_replay",
    "//tests/raft_bugs:stale_read_sim",
]

_DATA = {
    "compare_test": [],
    "diagram_test": ["//tests/raft_bugs:stale_read_dist"],
    "export_test": [
        "//protocols/kademlia:kademlia_net",
        "//protocols/kademlia:kademlia_sim",
    ],
    "report_test": [],
    "series_test": [],
}

[
    manyways_py_test(
        name = test,
        size = "medium",
        srcs = [test + ".py"],
        data = _XRING + _STALE_READ + data + [
            ":stranger_sim",
            "//tools:manyways",
        ],
        deps = [
            "conftest.py",
            "page.py",
            "picture.py",
            "runs.py",
            "//tests/support",
            "//tools/lib:browser.py",
        ],
    )
    for test, data in _DATA.items()
]
