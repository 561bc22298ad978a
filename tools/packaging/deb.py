"""Lays the package out, and builds it.

Bazel runs this in the root of the tree, with its bin folder, the .deb to write, and the macros that the headers need.
"""

import gzip
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from tools.lib.includes import read_with_includes
from tools.packaging import build_files, dependencies
from tools.packaging.manual_page import manual_page

# The package holds these and what they include. docs/building.md lists them.
_PUBLIC_HEADERS = [
    "api/manyways.h",
    "api/crypto/crypto.h",
    "api/foreign/foreign_node.h",
    "api/foreign/internal/libraries.h",
    "api/linearizability/linearizable.h",
    "api/field.proto",
    "api/field.pb.h",
    "api/linearizability/operation.proto",
    "api/internal/built_in_scenario.h",
    "runtime_core/errors.h",
    "runtime_net/service.h",
    "runtime_sim/network/custom_model.h",
    "runtime_sim/simulation.h",
]

_HERE = Path("tools/packaging")


def _ask(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True).strip()


def _contents(built: Path, version: str, libraries: Mapping[str, list[str]], defines: Sequence[str]) -> dict[str, bytes]:
    """By path below /usr."""
    lib = f"lib/{_ask('g++', '-print-multiarch')}"
    copied = {
        "bin/manyways": built / "tools/manyways",
        f"{lib}/cmake/Manyways/ManywaysRules.cmake": _HERE / "ManywaysRules.cmake",
        "share/bash-completion/completions/manyways": _HERE / "completion.bash",
        "share/doc/manyways/copyright": _HERE / "copyright",
        "share/doc/manyways/chart.js.copyright": Path("/usr/share/doc/libjs-chart.js/copyright"),
        "share/manyways/embed_scenario.sh": Path("tools/rules/embed_scenario.sh"),
        "share/manyways/host_library.sh": Path("tools/rules/host_library.sh"),
        "share/manyways/identify_build.sh": Path("tools/rules/identify_build.sh"),
        "share/manyways/protoc_with_codecs.py": Path("tools/rules/protoc_with_codecs.py"),
        **{f"share/doc/manyways/{page}": page for page in [Path("README.md"), *Path("docs").iterdir()]},
        **{f"{lib}/libmanyways_{name}.a": built / _HERE / f"libmanyways_{name}.a" for name in libraries},
    }
    written = {
        f"{lib}/cmake/Manyways/ManywaysConfig.cmake": build_files.cmake_config(libraries, defines),
        f"{lib}/cmake/Manyways/ManywaysConfigVersion.cmake": build_files.cmake_version(version),
        **{
            f"{lib}/pkgconfig/manyways_{name}.pc": build_files.pkg_config(name, version, flags, defines)
            for name, flags in libraries.items()
        },
    }
    contents = {path: file.read_bytes() for path, file in copied.items()}
    contents |= {path: text.encode() for path, text in written.items()}
    contents["share/man/man1/manyways.1.gz"] = gzip.compress(manual_page(copied["bin/manyways"], version).encode(), mtime=0)
    for header in _PUBLIC_HEADERS:
        for name, text in read_with_includes(Path(header), [Path(), built]).items():
            contents[f"include/manyways/{name}"] = text
    return contents


def _control(version: str, needed: list[str], size: int) -> str:
    return f"""Package: manyways
Version: {version}
Architecture: {_ask("dpkg", "--print-architecture")}
Maintainer: The Manyways authors
Installed-Size: {size >> 10}
Depends: {", ".join(needed)}
Recommends: cmake, make, pkg-config
Suggests: bash-completion, gdb, git
Section: libdevel
Priority: optional
Description: write a distributed protocol once, and run it in four ways
 A C++20 protocol is linked to run in a simulator, on MPI ranks, on real
 sockets, or in a replay of any of those. This package has the headers, a static
 library for each runtime, and the manyways command.
"""


def main(built: Path, package: Path, defines: Sequence[str]) -> None:
    os.umask(0o022)
    version = _ask(built / "tools/manyways", "--version").split()[-1]
    lists = sorted((built / _HERE).glob("manyways_*.flags"))
    libraries = {file.stem.removeprefix("manyways_"): file.read_text().split() for file in lists}
    files = {f"usr/{path}": data for path, data in _contents(built, version, libraries, defines).items()}
    needed = dependencies.of_program(built / "tools/manyways")
    needed += dependencies.of_static_libraries([flag for flags in libraries.values() for flag in flags])
    files["DEBIAN/control"] = _control(version, needed, sum(map(len, files.values()))).encode()
    with tempfile.TemporaryDirectory() as root:
        Path(root).chmod(0o755)
        for name, data in files.items():
            path = Path(root, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            path.chmod(0o755 if data.startswith((b"#!", b"\x7fELF")) else 0o644)
        _ask("dpkg-deb", "--root-owner-group", "-Zzstd", "--build", root, package)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
