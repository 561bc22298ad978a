load("//tools/rules:pytest.bzl", "manyways_py_test")

exports_files(["includes.py"])

manyways_py_test(
    name = "includes_test",
    srcs = ["includes_test.py"],
    deps = ["includes.py"],
)

manyways_py_test(
    name = "batches_test",
    srcs = ["batches_test.py"],
    deps = ["batches.py"],
)
