load("//tools/rules:pytest.bzl", "manyways_py_test")

manyways_py_test(
    name = "batches_test",
    srcs = ["batches_test.py"],
    deps = ["batches.py"],
)

manyways_py_test(
    name = "overloads_test",
    srcs = ["overloads_test.py"],
    deps = [
        "batches.py",
        "overloads.py",
        "//tools/lib",
    ],
)
