load("@manyways_packages//:cc.bzl", "cc_library")
load("@manyways_packages//:libraries.bzl", "LIBRARIES")
load("//tools/rules:linking.bzl", "built_in_scenario")
load("//tools/rules:pytest.bzl", "manyways_py_test")
load(":parts.bzl", "all_headers", "whole_archive")

# The linker takes it from a library only if the program has no scenario of its own.
built_in_scenario(name = "default_scenario")

_API = [
    "//api",
    "//api:field_proto",
    "//api/crypto",
    "//api/linearizability",
]

_NET = [
    ":default_scenario",
    "//runtime_net:main",
    "//runtime_net:service",
]

_LIBRARIES = {
    "api": [],
    "dist": [
        ":default_scenario",
        "//runtime_dist:main",
    ],
    "foreign": ["//api/foreign"],
    "net": _NET + ["//runtime_net/asio"],
    "net_uv": _NET + ["//runtime_net/uv"],
    "replay": ["//runtime_replay:main"],
    "sim": [
        ":default_scenario",
        "//runtime_sim:main",
    ],
    "test": [
        "//runtime_sim:simulation",
        "//third_party:gtest_main",
    ],
}

[
    (
        cc_library(
            name = name + "_parts",
            testonly = True,
            deps = deps + _API,
        ),
        whole_archive(
            name = name,
            testonly = True,
            archive = "libmanyways_%s.a" % name,
            flags = "manyways_%s.flags" % name,
            indivisible = "//api/foreign" if name == "foreign" else None,
            library = name + "_parts",
        ),
    )
    for name, deps in _LIBRARIES.items()
]

all_headers(
    name = "headers",
    deps = _API + [
        "//api/foreign",
        "//runtime_net:service",
        "//runtime_sim:simulation",
        "//runtime_sim/network:custom_model",
    ],
)

# What the headers of this system's libraries need, when a user's code includes them through ours.
_DEFINES = LIBRARIES["glog"].defines + LIBRARIES["protobuf"].defines

genrule(
    name = "deb",
    testonly = True,  # For the sake of GoogleTest, which one of its libraries needs.
    srcs = _LIBRARIES.keys() + glob(
        ["*.py"],
        exclude = ["*_test.py"],
    ) + [
        "ManywaysRules.cmake",
        "completion.bash",
        "copyright",
        ":headers",
        "//:README.md",
        "//api:field.proto",
        "//api/linearizability:operation.proto",
        "//docs:pages",
        "//tools:manyways",
        "//tools/lib:includes.py",
        "//tools/rules:embed_scenario.sh",
        "//tools/rules:host_library.sh",
        "//tools/rules:identify_build.sh",
        "//tools/rules:protoc_with_codecs.py",
    ],
    outs = ["manyways.deb"],
    cmd = "/usr/bin/python3 -B -m tools.packaging.deb $(BINDIR) $@ " + " ".join(_DEFINES),
    visibility = ["//tests:__subpackages__"],
)

manyways_py_test(
    name = "dependencies_test",
    srcs = ["dependencies_test.py"],
    deps = ["dependencies.py"],
)
