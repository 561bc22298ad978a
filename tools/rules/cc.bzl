"""C++ rules with the flags that Manyways code needs. They compile `srcs` as one, unless `joins` is False."""

load("@manyways_packages//:cc.bzl", "cc_binary", "cc_library", "cc_test")
load(":joining.bzl", "joined")

# A fused multiply-add rounds once where separate instructions round twice, so digests would depend on the CPU.
_COPTS = ["-std=c++20", "-ffp-contract=off"]

# Bazel's default mode does not optimise, and a simulator that is built that way is many times slower.
OPTIMISED = select({str(Label("//tools/rules:fastbuild")): ["-O2", "-DNDEBUG"], "//conditions:default": []})

def _compile(rule, name, srcs = [], copts = [], joins = True, **kwargs):
    rule(name = name, srcs = joined(name, srcs) if joins else srcs, copts = _COPTS + copts, **kwargs)

def manyways_cc_library(name, copts = [], **kwargs):
    _compile(cc_library, name, copts = OPTIMISED + copts, linkstatic = True, **kwargs)

def manyways_cc_binary(name, **kwargs):
    _compile(cc_binary, name, **kwargs)

def manyways_cc_test(name, deps = [], size = "small", **kwargs):
    _compile(cc_test, name, size = size, deps = deps + [Label("//third_party:gtest_main")], **kwargs)
