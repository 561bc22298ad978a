"""The rules that a protocol's BUILD file needs."""

load("//tools/rules:cc.bzl", "manyways_cc_binary", "manyways_cc_library", "manyways_cc_test")
load("//tools/rules:proto.bzl", _proto_library = "manyways_proto_library")

_RUNTIMES = {
    "dist": [Label("//runtime_dist:main")],
    "net": [Label("//runtime_net:main"), Label("//runtime_net/asio")],
    "net_uv": [Label("//runtime_net:main"), Label("//runtime_net/uv")],
    "replay": [Label("//runtime_replay:main")],
    "sim": [Label("//runtime_sim:main")],
}

def _embed_scenario_impl(ctx):
    scenario = ctx.file.scenario
    ctx.actions.run_shell(
        inputs = [scenario] if scenario else [],
        outputs = [ctx.outputs.out],
        arguments = [scenario.path if scenario else "/dev/null", scenario.short_path if scenario else "built-in scenario", ctx.outputs.out.path],
        command = r"""{
          echo '#include "api/internal/built_in_scenario.h"'
          echo "manyways::internal::ScenarioText manyways::internal::BuiltInScenario() { return {\"$2\", \"\""
          od -An -v -to1 "$1" | sed 's/ /\\/g; s/.*/"&"/'
          echo '}; }'
        } >"$3" """,
        mnemonic = "EmbedScenario",
        use_default_shell_env = True,
    )

_embed_scenario = rule(
    implementation = _embed_scenario_impl,
    attrs = {
        "out": attr.output(),
        "scenario": attr.label(allow_single_file = True),
    },
)

def _identify_build_impl(ctx):
    archives = [
        library.static_library or library.pic_static_library
        for linker_input in ctx.attr.library[CcInfo].linking_context.linker_inputs.to_list()
        for library in linker_input.libraries
        if library.static_library or library.pic_static_library
    ]
    ctx.actions.run_shell(
        inputs = archives,
        outputs = [ctx.outputs.out],
        arguments = [ctx.outputs.out.path] + [archive.path for archive in archives],
        command = r"""out="$1"; shift
          echo "extern \"C\" const char kManywaysBuildId[] = \"$(cat "$@" | sha256sum | cut -c-16)\";" >"$out" """,
        mnemonic = "IdentifyBuild",
        use_default_shell_env = True,
    )

# The linker's own build id will not do: it differs between the binary that records and the one that replays.
_identify_build = rule(
    implementation = _identify_build_impl,
    attrs = {
        "library": attr.label(providers = [CcInfo]),
        "out": attr.output(),
    },
)

def manyways_proto_library(name, srcs, deps = [], **kwargs):
    """A C++ library of Protobuf messages or parameters. `srcs` may import "api/field.proto"."""
    _proto_library(name = name, srcs = srcs, deps = deps + [Label("//api:field_proto")], **kwargs)

def manyways_protocol(name, srcs, hdrs = [], deps = [], scenario = None, network_models = [], copts = [], **kwargs):
    """Compiles a protocol once, as the library NAME, and links it as NAME_sim, _dist, _net, _net_uv and _replay.

    Args:
      name: the library's name.
      srcs: sources, one of which defines manyways::DefineProtocol().
      hdrs: headers, which the protocol's tests may include.
      deps: libraries besides the API, such as a manyways_proto_library.
      scenario: the file to build in, for runs without --scenario.
      network_models: manyways_network_model targets, for the two simulators.
      copts: more compiler flags.
      **kwargs: common attributes, such as visibility, for every target.
    """
    manyways_cc_library(
        name = name,
        srcs = srcs,
        hdrs = hdrs,
        copts = copts,
        deps = deps + [Label("//api")],
        alwayslink = True,
        **kwargs
    )
    _embed_scenario(name = name + "_embed_scenario", scenario = scenario, out = name + "_scenario.cc", **kwargs)
    manyways_cc_library(
        name = name + "_scenario",
        srcs = [name + "_scenario.cc"],
        deps = [Label("//api")],
        alwayslink = True,
        **kwargs
    )
    _identify_build(name = name + "_identify_build", library = name, out = name + "_build_id.cc", **kwargs)
    manyways_cc_library(name = name + "_build_id", srcs = [name + "_build_id.cc"], alwayslink = True, **kwargs)
    for suffix, runtime in _RUNTIMES.items():
        models = network_models if suffix in ("sim", "dist") else []
        manyways_cc_binary(name = name + "_" + suffix, deps = [name, name + "_scenario", name + "_build_id"] + runtime + models, **kwargs)

def manyways_network_model(name, srcs, deps = [], **kwargs):
    """A library that defines a manyways::NetworkModel. List it in a protocol's `network_models`, or a test's `deps`."""
    manyways_cc_library(
        name = name,
        srcs = srcs,
        deps = deps + [Label("//runtime_sim/network:custom_model")],
        alwayslink = True,
        **kwargs
    )

def manyways_test(name, srcs, deps = [], **kwargs):
    """A GoogleTest program that may use the harness in runtime_sim/simulation.h."""
    manyways_cc_test(name = name, srcs = srcs, deps = deps + [Label("//runtime_sim:simulation")], **kwargs)
