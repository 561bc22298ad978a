"""C++ rules with the flags that Manyways code needs."""

# A fused multiply-add rounds once where separate instructions round twice, so digests would depend on the CPU.
_COPTS = ["-std=c++20", "-ffp-contract=off"]

# Bazel's default mode does not optimise, and a simulator that is built that way is many times slower.
_OPTIMISED = select({str(Label("//tools/rules:fastbuild")): ["-O2"], "//conditions:default": []})

def manyways_cc_library(name, copts = [], **kwargs):
    native.cc_library(name = name, copts = _OPTIMISED + _COPTS + copts, linkstatic = True, **kwargs)

def manyways_cc_binary(name, copts = [], **kwargs):
    native.cc_binary(name = name, copts = _COPTS + copts, **kwargs)

def manyways_cc_test(name, copts = [], deps = [], size = "small", **kwargs):
    native.cc_test(
        name = name,
        copts = _COPTS + copts,
        size = size,
        deps = deps + [Label("//third_party:gtest_main")],
        **kwargs
    )
