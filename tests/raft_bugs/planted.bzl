"""Builds of Raft with a bug planted. A bug is a patch, so that Raft's own source has no trace of it."""

load("//api:defs.bzl", "manyways_protocol")

def raft_with_bug(name, file, scenario):
    """NAME_sim, NAME_net and so on are Raft's binaries with NAME.patch applied to `file`.

    Args:
      name: the bug's name.
      file: one of Raft's sources.
      scenario: the name of the one of Raft's scenarios that is built in.
    """
    original = "//protocols/raft:" + file
    native.genrule(
        name = name + "_source",
        testonly = True,
        srcs = [original, name + ".patch"],
        outs = [name + ".cc"],
        cmd = "patch --quiet --read-only=ignore --follow-symlinks --fuzz=0 --output=$@ $(location %s) $(location %s.patch)" % (original, name),
    )
    manyways_protocol(
        name = name,
        testonly = True,
        srcs = [name + ".cc"],
        scenario = "//protocols/raft:scenarios/%s.txtpb" % scenario,
        tags = ["manual"],
        visibility = ["//tests:__subpackages__"],
        deps = [":first_definition_counts", "//protocols/raft"],
    )
