load("//tools/rules:pytest.bzl", "manyways_py_test")

_DATA = {
    "cmake_test": ["//docs:pages"],
    "contents_test": [
        "//tests/compatibility/release1:files",
        "//tests/foreign:sources",
    ],
    "mistakes_test": [],
}

[
    manyways_py_test(
        name = test,
        size = "large",
        srcs = [test + ".py"],
        data = data + ["//tools/packaging:manyways.deb"],
        deps = [
            "conftest.py",
            "//tests/docs:modules",
        ],
    )
    for test, data in _DATA.items()
]
