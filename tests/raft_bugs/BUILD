load("@manyways_packages//:cc.bzl", "cc_library")
load("//tools/rules:pytest.bzl", "manyways_py_test")
load(":planted.bzl", "raft_with_bug")

exports_files(["stale_read.txtpb"])

# A patched file comes first on the link line, so its functions replace those of Raft's library.
cc_library(
    name = "first_definition_counts",
    linkopts = ["-Wl,--allow-multiple-definition"],
)

# By name, the file that each patches.
BUGS = {
    "commit_by_counting": "leading.cc",
    "early_acknowledgement": "following.cc",
    "early_change": "changing_members.cc",
    "repeated_retry": "store.cc",
    "stale_append": "following.cc",
    "stale_read": "leading.cc",
    "unsaved_vote": "election.cc",
}

[
    raft_with_bug(
        name = name,
        file = file,
        scenario = "membership" if name == "early_change" else "quick",
    )
    for name, file in BUGS.items()
]

raft_with_bug(
    name = "earlier_version",
    file = "election.cc",
    scenario = "quick",
)

manyways_py_test(
    name = "bugs_test",
    size = "medium",
    srcs = ["bugs_test.py"],
    data = [name + "_sim" for name in BUGS] + glob(["*.txtpb"]) + [
        "//protocols/raft:raft_sim",
        "//protocols/raft:scenarios",
    ],
    deps = ["//tests/support"],
)
