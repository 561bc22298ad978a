load("//api:defs.bzl", "manyways_protocol")
load("//tools/rules:cc.bzl", "manyways_cc_binary")
load("//tools/rules:pytest.bzl", "manyways_py_test")

manyways_protocol(
    name = "probe",
    srcs = ["probe.cc"],
    visibility = ["//tests:__subpackages__"],
)

manyways_protocol(
    name = "cluster_probe",
    srcs = ["cluster_probe.cc"],
)

manyways_protocol(
    name = "neighbours",
    srcs = ["neighbours.cc"],
)

manyways_protocol(
    name = "ambush",
    srcs = ["ambush.cc"],
)

manyways_protocol(
    name = "ambush_covered",
    srcs = ["ambush.cc"],
    copts = ["-fsanitize-coverage=trace-pc"],
)

manyways_protocol(
    name = "flaky",
    srcs = ["flaky.cc"],
)

manyways_protocol(
    name = "ping_in_orbit",
    srcs = [],
    network_models = ["//examples/satellites"],
    deps = ["//protocols/ping"],
)

manyways_cc_binary(
    name = "slow_clock.so",
    srcs = ["slow_clock.cc"],
    copts = ["-fPIC"],
    linkshared = True,
    visibility = ["//tests:__subpackages__"],
)

manyways_cc_binary(
    name = "threadless_mpi.so",
    srcs = ["threadless_mpi.cc"],
    copts = ["-fPIC"],
    linkshared = True,
)

_CONFORMANCE = ["//tests/conformance:conformance" + suffix for suffix in ("_net", "_net_uv", "_replay")]

_XRING = ["//protocols/xring:xring" + suffix for suffix in ("_net", "_net_uv", "_replay")]

_PROBE_ON_SOCKETS = [
    ":probe_net",
    ":probe_net_uv",
]

_REDIS_STORE = [
    "redis_support.py",
    "//protocols/raft:raft_net",
    "//protocols/raft:raft_net_uv",
    "//protocols/raft:scenarios",
]

_DATA = {
    "agreement_test": _PROBE_ON_SOCKETS + ["//tests/conformance:rally_net"],
    "bad_input_test": [
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_net",
        "//protocols/xring:xring_sim",
    ],
    "changing_cluster_test": [
        ":neighbours_net",
        ":neighbours_net_uv",
        ":neighbours_replay",
        "//tools:manyways",
    ],
    "check_test": ["//tools:manyways"],
    "churn_test": [
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_net",
        "//protocols/xring:xring_replay",
        "//protocols/xring:xring_sim",
    ],
    "cluster_command_test": _CONFORMANCE + _XRING + ["//tools:manyways"],
    "deployment_test": [
        ":slow_clock.so",
        "//protocols/xring:xring_net",
        "//protocols/xring:xring_replay",
        "//tests/conformance:rally_net",
        "//tests/conformance:rally_replay",
    ],
    "dht_test": [
        "//protocols/%s:%s" % (protocol, target)
        for protocol in ("kademlia", "pnrp")
        for target in ["scenarios"] + [protocol + suffix for suffix in ("_dist", "_net", "_net_uv", "_replay", "_sim")]
    ] + ["libtorrent_peers.py"],
    "enet_test": ["//examples/enet:enet" + suffix for suffix in ("_dist", "_net", "_net_uv", "_replay", "_sim")] + [
        "//examples/enet:plain_echo",
        "//examples/enet:scenarios",
        "//tests/foreign:heap_use_sim",
    ],
    "faults_test": [
        protocol + suffix
        for protocol in ("//protocols/raft:raft", ":probe")
        for suffix in ("_dist", "_net", "_replay", "_sim")
    ],
    "help_test": ["//protocols/ping:ping" + suffix for suffix in ("_dist", "_net", "_net_uv", "_replay", "_sim")] + [
        "//docs:pages",
        "//tools:manyways",
        "//tools/raft_client",
    ],
    "keys_test": _CONFORMANCE + [
        "//protocols/raft:raft_net",
        "//protocols/raft:raft_net_uv",
        "//protocols/raft:scenarios",
        "//tools/raft_client",
    ],
    "libraft_test": ["//examples/libraft:libraft" + suffix for suffix in ("_dist", "_net", "_replay", "_sim")] + [
        "//examples/libraft:scenarios",
    ],
    "search_outputs_test": [
        ":ambush_covered_sim",
        ":ambush_dist",
        ":ambush_sim",
        "//protocols/raft:raft_sim",
        "//tests/raft_bugs:repeated_retry_sim",
    ],
    "lost_rank_test": [
        ":cluster_probe_dist",
        ":cluster_probe_sim",
        "//tools/lib:hosts",
    ],
    "machines_test": _CONFORMANCE + _XRING,
    "memory_test": [
        "//protocols/phold:phold_dist",
        "//protocols/phold:phold_sim",
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_sim",
    ],
    "narrow_link_test": _PROBE_ON_SOCKETS,
    "network_file_test": [
        "//protocols/ping:ping_sim",
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_sim",
        "//tools:manyways",
    ],
    "network_test": [
        ":ping_in_orbit_dist",
        ":ping_in_orbit_sim",
        "//protocols/phold:phold_dist",
        "//protocols/phold:phold_sim",
        "//protocols/ping:ping_sim",
        "//protocols/xring:scenarios",
        "//protocols/xring:xring_sim",
    ],
    "new_test": ["//tools:manyways"],
    "operations_test": _CONFORMANCE + [
        ":slow_clock.so",
        "//examples/embedding:notebook_host",
        "//examples/embedding:notebook_replay",
        "//protocols/ping:ping_net",
        "//protocols/ping:ping_net_uv",
        "//tools:manyways",
    ],
    "program_test": [
        ":probe_dist",
        ":probe_net",
        ":probe_net_uv",
        ":probe_replay",
        ":probe_sim",
        ":threadless_mpi.so",
    ],
    "raft_disks_test": [
        "//protocols/raft:raft_net",
        "//protocols/raft:scenarios",
        "//tools/raft_client",
    ],
    "raft_test": ["//protocols/raft:raft" + suffix for suffix in ("_dist", "_net", "_net_uv", "_replay", "_sim")] + [
        "//protocols/raft:scenarios",
        "//tools/raft_client",
    ],
    "readdress_test": [
        ":neighbours_dist",
        ":neighbours_replay",
        ":neighbours_sim",
    ],
    "recorder_test": [
        ":probe_dist",
        ":probe_net",
        ":probe_replay",
        ":probe_sim",
        "//protocols/chord:chord_dist",
        "//protocols/chord:chord_replay",
        "//protocols/chord:chord_sim",
    ],
    "redis_clients_test": _REDIS_STORE,
    "redis_crashes_test": _REDIS_STORE + [
        "redis_history.py",
        "//protocols/raft:raft_replay",
        "//tools:manyways",
    ],
    "redis_differential_test": _REDIS_STORE,
    "redis_membership_test": _REDIS_STORE + [
        "//protocols/raft:raft_replay",
        "//protocols/raft:raft_sim",
        "//tools:manyways",
    ],
    "redis_operations_test": _REDIS_STORE + ["//tools/raft_client"],
    "redis_rollout_test": _REDIS_STORE + [
        "redis_history.py",
        "//protocols/raft:raft_replay",
        "//tests/raft_bugs:earlier_version_net",
        "//tests/raft_bugs:earlier_version_replay",
        "//tools:manyways",
    ],
    "repeatability_test": [
        "//protocols/chord:chord_dist",
        "//protocols/chord:chord_sim",
        ":probe_dist",
        ":probe_sim",
        "//protocols/phold:phold_dist",
        "//protocols/phold:phold_sim",
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_sim",
    ],
    "search_test": [
        ":flaky_sim",
        "//protocols/raft:raft_sim",
    ],
    "shared_folder_test": [":probe" + suffix for suffix in ("_dist", "_net", "_replay", "_sim")] + ["//tools:manyways"],
    "stray_connection_test": _CONFORMANCE,
    "stray_datagram_test": [
        ":probe_net",
        ":probe_net_uv",
        "//tests/conformance:rally_net",
    ],
    "streams_test": [
        "//examples/chat:chat_net",
        "//examples/chat:chat_net_uv",
        "//examples/chat:chat_replay",
        "//examples/chat:chat_sim",
        "//protocols/raft:raft_replay",
        "//protocols/raft:raft_sim",
        "//protocols/raft:scenarios",
        "//tools:manyways",
    ],
    "sync_test": [
        ":cluster_probe_dist",
        ":cluster_probe_sim",
        "//protocols/phold:phold_dist",
        "//protocols/phold:phold_sim",
        "//protocols/relay:relay_dist",
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_replay",
        "//protocols/xring:xring_sim",
        "//tools/bench/cluster:cluster_sim",
        "//tools/lib:hosts",
    ],
    "trace_test": [
        ":probe_net",
        ":probe_replay",
        ":probe_sim",
        "//protocols/xring:xring_dist",
        "//protocols/xring:xring_replay",
        "//protocols/xring:xring_sim",
    ],
}

[
    manyways_py_test(
        name = test,
        size = "medium",
        srcs = [test + ".py"],
        data = data,
        deps = [
            "protocols.py",
            "//tests/postmortem:commands.py",
            "//tests/support",
        ],
    )
    for test, data in _DATA.items()
]
