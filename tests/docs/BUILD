load("//api:defs.bzl", "manyways_proto_library", "manyways_protocol", "manyways_test")
load("//tools/rules:pytest.bzl", "manyways_py_test")

manyways_proto_library(
    name = "gossip_proto",
    srcs = ["gossip.proto"],
)

manyways_protocol(
    name = "gossip",
    srcs = ["gossip.cc"],
    hdrs = ["gossip.h"],
    network_models = ["//examples/satellites"],
    deps = [":gossip_proto"],
)

manyways_test(
    name = "examples_test",
    srcs = ["examples_test.cc"],
    deps = [
        ":gossip",
        "//api/linearizability",
    ],
)

# What the pages may quote. List only files that the build compiles or loads.
filegroup(
    name = "quotable",
    srcs = [
        "BUILD",
        "examples_test.cc",
        "gossip.cc",
        "gossip.h",
        "gossip.proto",
        "//examples/chat:chat.cc",
        "//examples/embedding:BUILD",
        "//examples/embedding:host.cc",
        "//examples/enet:BUILD",
        "//examples/enet:enet.cc",
        "//examples/gossipsub:gossipsub.cc",
        "//examples/satellites:BUILD",
        "//protocols/ping:ping.cc",
        "//tools/command/new:template/MODULE.bazel.in",
        "//tools/command/new:template/WORKSPACE.in",
        "//tools/command/new:template/starter.cc",
        "//tools/command/new:template/starter.proto",
    ],
)

_PAGES = [
    "//:README.md",
    "//docs:pages",
    "//examples/gossipsub:README.md",
    "//examples/libraft:README.md",
    "//examples/swim:README.md",
]

filegroup(
    name = "modules",
    srcs = [
        "pages.py",
        "shell.py",
        "transcript.py",
        "//tests/support",
    ],
    visibility = ["//tests/package:__pkg__"],
)

# The files that the pages suppose their reader to have, and programs in place of those that a test cannot run.
_SURROUNDINGS = glob([
    "given/*",
    "stand_ins/*",
])

manyways_py_test(
    name = "excerpts_test",
    srcs = ["excerpts_test.py"],
    data = _PAGES + [":quotable"],
    env = {"QUOTABLE": "$(rootpaths :quotable)"},
    deps = [":modules"],
)

manyways_py_test(
    name = "links_test",
    srcs = ["links_test.py"],
    data = _PAGES,
    deps = [":modules"],
)

# A scenario must suit one of the simulators here.
manyways_py_test(
    name = "inputs_test",
    srcs = ["inputs_test.py"],
    data = _PAGES + _SURROUNDINGS + [
        ":gossip_sim",
        "//protocols/raft:raft_sim",
        "//protocols/xring:xring_net",
        "//tools:manyways",
    ],
    deps = [":modules"],
)

# All that the pages' commands build, run or open.
manyways_py_test(
    name = "commands_test",
    size = "medium",
    timeout = "long",
    srcs = ["commands_test.py"],
    data = _PAGES + _SURROUNDINGS + [
        "//protocols/%s:%s_%s" % (protocol, protocol, runtime)
        for protocol in ("ping", "xring")
        for runtime in ("dist", "net", "replay", "sim")
    ] + [
        "//examples/chat:chat_net",
        "//examples/chat:chat_replay",
        "//examples/chat:chat_sim",
        "//examples/enet:cluster.txtpb",
        "//examples/enet:enet_net",
        "//examples/enet:enet_replay",
        "//examples/enet:enet_sim",
        "//examples/enet:plain_echo",
        "//examples/enet:scenarios",
        "//examples/gossipsub:gossipsub_sim",
        "//examples/gossipsub:scenarios/blocks.txtpb",
        "//examples/libraft:libraft_net",
        "//examples/libraft:libraft_replay",
        "//examples/libraft:libraft_sim",
        "//examples/libraft:scenarios",
        "//examples/swim:scenarios/faults.txtpb",
        "//examples/swim:swim_dist",
        "//examples/swim:swim_net",
        "//examples/swim:swim_replay",
        "//examples/swim:swim_sim",
        "//protocols/kademlia:kademlia_net",
        "//protocols/raft:raft_net",
        "//protocols/raft:raft_replay",
        "//protocols/raft:raft_sim",
        "//protocols/raft:scenarios",
        "//protocols/xring:scenarios",
        "//tests/postmortem:stage_incident",
        "//tests/raft_bugs:repeated_retry_sim",
        "//tests/raft_bugs:stale_read_net",
        "//tests/raft_bugs:stale_read_replay",
        "//tests/raft_bugs:stale_read_sim",
        "//tests/upgrades:new_stock_sim",
        "//tests/upgrades:old_stock_sim",
        "//tools:manyways",
        "//tools/raft_client",
    ],
    deps = [":modules"],
)

manyways_py_test(
    name = "site_test",
    size = "medium",
    srcs = ["site_test.py"],
    data = _PAGES,
    # The site shows the public headers and whichever sources the pages link to. It reads them from the source tree,
    # where Bazel does not see them change, so the result must not be cached.
    tags = ["external"],
    deps = ["//tools/manual"],
)
