"""Gathers what the package holds from the targets that Bazel builds anyway."""

load("@manyways_packages//:cc.bzl", CcInfo = "cc_info")
load("//tools/rules:linking.bzl", "archives_of")

def _whole_archive_impl(ctx):
    archives = archives_of(ctx.attr.library)
    objects = []
    if ctx.attr.indivisible:
        objects.append(ctx.actions.declare_file(ctx.label.name + ".o"))
        own = archives_of(ctx.attr.indivisible)[0]
        archives.remove(own)
        ctx.actions.run_shell(inputs = [own], outputs = objects, command = "ld -r --whole-archive %s -o %s" % (own.path, objects[0].path), use_default_shell_env = True)
    script = ctx.actions.declare_file(ctx.label.name + ".mri")
    lines = ["addmod " + file.path for file in objects] + ["addlib " + archive.path for archive in archives]
    ctx.actions.write(script, "\n".join(["create " + ctx.outputs.archive.path] + lines + ["save", "end", ""]))
    ctx.actions.run_shell(
        inputs = objects + archives + [script],
        outputs = [ctx.outputs.archive],
        command = "ar -M <" + script.path,
        mnemonic = "JoinArchives",
        use_default_shell_env = True,
    )
    inputs = ctx.attr.library[CcInfo].linking_context.linker_inputs.to_list()
    flags = {flag: None for linker_input in inputs for flag in linker_input.user_link_flags}
    ctx.actions.write(ctx.outputs.flags, " ".join(flags.keys()))

whole_archive = rule(
    doc = "One static library of a target and all that it depends on, and a file with the system's libraries that it needs.",
    implementation = _whole_archive_impl,
    attrs = {
        "archive": attr.output(),
        "flags": attr.output(),
        "indivisible": attr.label(doc = "A part that becomes one object, so that a program gets all of it or none.", providers = [CcInfo]),
        "library": attr.label(providers = [CcInfo]),
    },
)

def _all_headers_impl(ctx):
    return [DefaultInfo(files = depset(transitive = [dep[CcInfo].compilation_context.headers for dep in ctx.attr.deps]))]

all_headers = rule(
    doc = "The headers of `deps` and of all that they depend on.",
    implementation = _all_headers_impl,
    attrs = {"deps": attr.label_list(providers = [CcInfo])},
)
