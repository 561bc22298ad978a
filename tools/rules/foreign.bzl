"""Turns an ordinary C or C++ library into one that api/foreign hosts."""

load("@manyways_packages//:cc.bzl", "cc_library", CcInfo = "cc_info")
load(":cc.bzl", "OPTIMISED", "manyways_cc_library")

def _linked_parts(targets):
    """The files and the flags that the targets, and all that they depend on, bring to the linker."""
    files = []
    flags = []
    for target in targets:
        for linker_input in target[CcInfo].linking_context.linker_inputs.to_list():
            flags += [word for flag in linker_input.user_link_flags for word in flag.split(" ")]
            for library in linker_input.libraries:
                files.append(library.static_library or library.pic_static_library or library.dynamic_library)
    return files, flags

def _host_impl(ctx):
    files, flags = _linked_parts([ctx.attr.library])
    unhosted_files, unhosted_flags = _linked_parts(ctx.attr.unhosted)
    files = [file for file in files if file not in unhosted_files]
    flags = [flag for flag in flags if flag.startswith("-L") or flag not in unhosted_flags]
    ctx.actions.run(
        executable = ctx.file._script,
        inputs = files,
        outputs = [ctx.outputs.object, ctx.outputs.source],
        arguments = [ctx.outputs.object.short_path, ctx.outputs.object.path, ctx.outputs.source.path] + [file.path for file in files] + flags,
        mnemonic = "HostLibrary",
        use_default_shell_env = True,
    )

_host = rule(
    implementation = _host_impl,
    attrs = {
        "library": attr.label(providers = [CcInfo]),
        "object": attr.output(),
        "source": attr.output(),
        "unhosted": attr.label_list(providers = [CcInfo]),
        "_script": attr.label(default = "//tools/rules:host_library.sh", allow_single_file = True),
    },
)

_COMMON_ATTRIBUTES = ["tags", "target_compatible_with", "testonly"]

def manyways_foreign_library(name, deps = [], unhosted_deps = [], copts = [], visibility = None, **kwargs):
    """A C or C++ library that a ForeignNode calls, and whose global variables each node has for itself.

    Args:
      name: the library's name.
      deps: C++ libraries, static or shared. They are hosted too, and so are those that `linkopts` names with -l.
      unhosted_deps: libraries that the process shares, such as generated Protobuf code.
      copts: compiler flags for `srcs`.
      visibility: as for any target.
      **kwargs: other attributes of cc_library, such as srcs, hdrs and linkopts.
    """
    common = {key: value for key, value in kwargs.items() if key in _COMMON_ATTRIBUTES}
    plain = name + "_plain"
    cc_library(name = plain, deps = deps + unhosted_deps, copts = OPTIMISED + copts, linkstatic = True, **kwargs)
    _host(name = name + "_hosted", library = plain, unhosted = unhosted_deps, object = name + "_hosted.o", source = name + "_table.cc", **common)

    # The linker finds all the code in the object, and so takes only shared libraries from the plain target.
    manyways_cc_library(
        name = name,
        srcs = [name + "_hosted.o", name + "_table.cc"],
        deps = [plain, Label("//api/foreign")],
        alwayslink = True,
        visibility = visibility,
        **common
    )
