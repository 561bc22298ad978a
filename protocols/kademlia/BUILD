load("//api:defs.bzl", "manyways_library", "manyways_proto_library", "manyways_protocol", "manyways_test")

package(default_visibility = ["//visibility:public"])

filegroup(
    name = "scenarios",
    srcs = glob(["scenarios/*"]),
)

manyways_proto_library(
    name = "kademlia_proto",
    srcs = ["kademlia.proto"],
)

# The messages and their bytes. It needs no node, so that it can be fuzzed.
manyways_library(
    name = "krpc",
    srcs = [
        "bencode.cc",
        "id.cc",
        "krpc.cc",
    ],
    hdrs = [
        "bencode.h",
        "id.h",
        "krpc.h",
        "messages.h",
    ],
)

manyways_protocol(
    name = "kademlia",
    srcs = [
        "buckets.cc",
        "codec.cc",
        "kademlia.cc",
        "lookups.cc",
        "params.cc",
        "prefill.cc",
        "routing_table.cc",
        "serving.cc",
        "tracker.cc",
        "upkeep.cc",
    ],
    hdrs = [
        "buckets.h",
        "codec.h",
        "contact_handles.h",
        "index_set.h",
        "open_queries.h",
        "params.h",
        "peer.h",
        "routability.h",
        "routing_table.h",
        "shortlist.h",
        "tracker.h",
    ],
    scenario = "scenarios/quick.txtpb",
    deps = [
        ":kademlia_proto",
        ":krpc",
        "//api/crypto",
    ],
)

manyways_test(
    name = "kademlia_test",
    srcs = glob(["*_test.cc"]),
    data = [":scenarios"],
    deps = [":kademlia"],
)
