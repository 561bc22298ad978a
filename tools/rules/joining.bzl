"""Compiles a target's sources as one. The compiler spends most of its time on headers, which it then reads just once."""

# GCC takes each part for a header, and would warn that several files might include its private types.
_PREAMBLE = """#ifndef __clang__
#pragma GCC diagnostic ignored "-Wsubobject-linkage"
#endif"""

def _join_impl(ctx):
    # Messages, debuggers and profilers still name the files and their lines.
    ctx.actions.run_shell(
        inputs = ctx.files.srcs,
        outputs = [ctx.outputs.out],
        arguments = [ctx.outputs.out.path, _PREAMBLE] + [file.path for file in ctx.files.srcs],
        command = '{ echo "$2"; for file in "${@:3}"; do echo "#line 1 \\"$file\\""; cat "$file"; done; } >"$1"',
        mnemonic = "JoinSources",
        use_default_shell_env = True,
    )

_join = rule(
    implementation = _join_impl,
    attrs = {
        "out": attr.output(),
        "srcs": attr.label_list(allow_files = [".cc"]),
    },
)

def joined(name, srcs):
    """What to compile for `srcs`. With --define=manyways_sources=apart, that is `srcs` themselves.

    Args:
      name: the name of the target that compiles them.
      srcs: its sources and private headers.

    Returns:
      A value for the target's `srcs`.
    """
    sources = [src for src in srcs if src.endswith(".cc")]
    if len(sources) < 2:
        return srcs
    _join(name = name + "_joined", srcs = sources, out = name + "_joined.cc", visibility = ["//visibility:private"])
    return [src for src in srcs if src not in sources] + select({
        str(Label("//tools/rules:sources_apart")): sources,
        "//conditions:default": [name + "_joined.cc"],
    })
