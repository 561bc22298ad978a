"""Compiles .proto files with the system's protoc. Bazel's own rule would download Protobuf."""

load("@manyways_packages//:libraries.bzl", "PROTOC")
load(":cc.bzl", "manyways_cc_library")
load(":labels.bzl", "sibling")

_ProtoInfo = provider("What protoc needs to import a library.", fields = ["files", "roots"])

def _protoc_impl(ctx):
    root = ctx.label.workspace_root or "."
    imports = [dep[_ProtoInfo] for dep in ctx.attr.deps]
    files = depset(ctx.files.srcs, transitive = [info.files for info in imports])
    roots = depset([root], transitive = [info.roots for info in imports])
    arguments = ctx.actions.args()
    if ctx.attr.with_codecs:
        arguments.add_all(["-B", "-S", ctx.file._codec_script, PROTOC])
    arguments.add_all(roots, format_each = "--proto_path=%s")
    arguments.add("--cpp_out=%s/%s" % (ctx.bin_dir.path, root))
    arguments.add_all(ctx.files.srcs)
    ctx.actions.run(
        executable = "/usr/bin/python3" if ctx.attr.with_codecs else PROTOC,
        arguments = [arguments],
        inputs = depset([ctx.file._version] + ([ctx.file._codec_script] if ctx.attr.with_codecs else []), transitive = [files]),
        outputs = ctx.outputs.outs,
        mnemonic = "Protoc",
        use_default_shell_env = True,
    )
    return [_ProtoInfo(files = files, roots = roots)]

_protoc = rule(
    implementation = _protoc_impl,
    attrs = {
        "deps": attr.label_list(providers = [_ProtoInfo]),
        "outs": attr.output_list(),
        "srcs": attr.label_list(allow_files = [".proto"]),
        "with_codecs": attr.bool(),
        "_codec_script": attr.label(default = "//tools/rules:protoc_with_codecs.py", allow_single_file = True),
        # Bazel does not watch protoc, so this makes it notice an upgrade.
        "_version": attr.label(default = "@manyways_packages//:protobuf_version.txt", allow_single_file = True),
    },
)

def manyways_proto_library(name, srcs, deps = [], with_codecs = False, **kwargs):
    """A C++ library of the messages in `srcs`.

    Args:
      name: the library's name.
      srcs: .proto files of this package. They are imported by their path from the workspace's root.
      deps: other manyways_proto_library targets.
      with_codecs: whether to add the faster codecs, which the API uses for what it sends and stores.
      **kwargs: common attributes, such as visibility.
    """
    headers = [src[:-len(".proto")] + ".pb.h" for src in srcs]
    sources = [src[:-len(".proto")] + ".pb.cc" for src in srcs]
    _protoc(
        name = name + "_protoc",
        srcs = srcs,
        outs = headers + sources,
        deps = [sibling(dep, "_protoc") for dep in deps],
        with_codecs = with_codecs,
        **kwargs
    )
    manyways_cc_library(
        name = name,
        srcs = sources,
        hdrs = headers,
        deps = deps + [Label("//api" if with_codecs else "//third_party:protobuf")],
        joins = False,  # protoc gives each file the same private names.
        **kwargs
    )
