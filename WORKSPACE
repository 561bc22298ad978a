workspace(name = "manyways")

load("//api:setup.bzl", "manyways_setup")

manyways_setup()
