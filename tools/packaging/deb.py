"""Lays the package out, and builds it. Bazel runs this in the root of the tree, with its bin folder and the .deb to write."""

import gzip
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from tools.lib.includes import read_with_includes
from tools.packaging import build_files
from tools.packaging.manual_page import manual_page

# The package holds these and what they include. docs/building.md lists them.
_PUBLIC_HEADERS = [
    "api/manyways.h",
    "api/crypto/crypto.h",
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

# Those of the libraries are found from the link lines.
_OTHER_DEPENDENCIES = ["g++ (>= 4:12)", "openmpi-bin", "protobuf-compiler"]

_HERE = Path("tools/packaging")


def _ask(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True).strip()


def _contents(built: Path, version: str, libraries: Mapping[str, list[str]]) -> dict[str, bytes]:
    """By path below /usr."""
    lib = f"lib/{_ask('g++', '-print-multiarch')}"
    copied = {
        "bin/manyways": built / "tools/manyways",
        f"{lib}/cmake/Manyways/ManywaysRules.cmake": _HERE / "ManywaysRules.cmake",
        "share/bash-completion/completions/manyways": _HERE / "completion.bash",
        "share/doc/manyways/copyright": _HERE / "copyright",
        "share/doc/manyways/chart.js.copyright": Path("/usr/share/doc/libjs-chart.js/copyright"),
        "share/manyways/embed_scenario.sh": Path("tools/rules/embed_scenario.sh"),
        "share/manyways/identify_build.sh": Path("tools/rules/identify_build.sh"),
        **{f"share/doc/manyways/{page}": page for page in [Path("README.md"), *Path("docs").iterdir()]},
        **{f"{lib}/libmanyways_{name}.a": built / _HERE / f"libmanyways_{name}.a" for name in libraries},
    }
    written = {
        f"{lib}/cmake/Manyways/ManywaysConfig.cmake": build_files.cmake_config(libraries),
        f"{lib}/cmake/Manyways/ManywaysConfigVersion.cmake": build_files.cmake_version(version),
        **{
            f"{lib}/pkgconfig/manyways_{name}.pc": build_files.pkg_config(name, version, flags)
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


def _dependencies(flags: Iterable[str]) -> list[str]:
    """The packages that have the libraries of these link flags, no older than the ones that this build has seen."""
    files = {f"lib{flag[2:]}" for flag in flags if flag.startswith("-l")}
    owners = _ask("dpkg-query", "--search", *(f"/usr/lib/*/{file}.[as]*" for file in files)).splitlines()
    packages = sorted({package for line in owners if (package := line.split(":")[0]).endswith("-dev")})
    versions = _ask("dpkg-query", "--show", "--showformat=${Package} ${Version}\\n", *packages).splitlines()
    least = {package: version.rpartition("-")[0] for package, version in map(str.split, versions)}
    # Code that Protobuf has generated works only with that very release.
    newer_protobuf = f"libprotobuf-dev (<< {least['libprotobuf-dev']}.0)"
    return [*(f"{package} (>= {version})" for package, version in least.items()), newer_protobuf, *_OTHER_DEPENDENCIES]


def _control(version: str, dependencies: list[str], size: int) -> str:
    return f"""Package: manyways
Version: {version}
Architecture: {_ask("dpkg", "--print-architecture")}
Maintainer: The Manyways authors
Installed-Size: {size >> 10}
Depends: {", ".join(dependencies)}
Recommends: cmake, make, pkg-config
Suggests: bash-completion, gdb, git
Section: libdevel
Priority: optional
Description: write a distributed protocol once, and run it in four ways
 A C++20 protocol is linked to run in a simulator, on MPI ranks, on real
 sockets, or in a replay of any of those. This package has the headers, a static
 library for each runtime, and the manyways command.
"""


def main(built: Path, package: Path) -> None:
    os.umask(0o022)
    version = _ask(built / "tools/manyways", "--version").split()[-1]
    lists = sorted((built / _HERE).glob("manyways_*.flags"))
    libraries = {file.stem.removeprefix("manyways_"): file.read_text().split() for file in lists}
    files = {f"usr/{path}": data for path, data in _contents(built, version, libraries).items()}
    dependencies = _dependencies(flag for flags in libraries.values() for flag in flags)
    files["DEBIAN/control"] = _control(version, dependencies, sum(map(len, files.values()))).encode()
    with tempfile.TemporaryDirectory() as root:
        Path(root).chmod(0o755)
        for name, data in files.items():
            path = Path(root, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            path.chmod(0o755 if data.startswith((b"#!", b"\x7fELF")) else 0o644)
        _ask("dpkg-deb", "--root-owner-group", "-Zzstd", "--build", root, package)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
