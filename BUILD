exports_files([
    ".bazelversion",
    ".clang-format",
    "LICENSE",
    "README.md",
])
