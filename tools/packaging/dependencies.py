"""What the package depends on, as the system that builds it names and numbers those packages."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

# The package with the mpirun that belongs to each MPI's library.
_LAUNCHERS = {"libopenmpi-dev": "openmpi-bin", "libmpich-dev": "mpich"}


def _ask(*command: str | Path, folder: str | None = None) -> str:
    return subprocess.check_output(command, text=True, cwd=folder).strip()


def of_program(program: Path) -> list[str]:
    """The packages with the shared libraries that `program` loads."""
    with tempfile.TemporaryDirectory() as folder:
        # dpkg-shlibdeps expects the folders of a source package that is being built.
        Path(folder, "debian/manyways/DEBIAN").mkdir(parents=True)
        Path(folder, "debian/control").write_text("Source: manyways\n")
        copy = shutil.copy(program, Path(folder, "debian/manyways"))
        answer = _ask("dpkg-shlibdeps", "-O", "--warnings=0", copy, folder=folder)
    return answer.removeprefix("shlibs:Depends=").split(", ")


def _library_file(name: str, folders: Sequence[Path]) -> Path:
    """The file that the linker takes for -l`name`."""
    for folder in folders:
        for file in (folder / f"lib{name}.so", folder / f"lib{name}.a"):
            if file.exists():
                return file
    raise SystemExit(f"the linker has no library for -l{name}")


def _owner(file: Path) -> str:
    file = file.parent.resolve() / file.name
    found = subprocess.run(["dpkg-query", "--search", file], capture_output=True, text=True)
    if found.returncode == 0:
        return found.stdout.split(":")[0]
    # The links that update-alternatives makes belong to no package.
    if file.is_symlink():
        return _owner(file.parent / os.readlink(file))
    raise SystemExit(f"{file} is in no Debian package, so the package cannot depend on it")


def _version(package: str) -> str:
    """Without Debian's revision."""
    return _ask("dpkg-query", "--show", "--showformat=${Version}\\n", package).split()[0].rsplit("-", 1)[0]


def of_static_libraries(flags: Sequence[str]) -> list[str]:
    """The packages that a user needs to link with `flags` and to run the result, no older than those of this build."""
    usual = _ask("g++", "-print-search-dirs").split("libraries: =")[1].split(":")
    folders = [Path(folder) for folder in [*(flag[2:] for flag in flags if flag.startswith("-L")), *usual]]
    packages = sorted({_owner(_library_file(flag[2:], folders)) for flag in set(flags) if flag.startswith("-l")})
    return [
        *(f"{package} (>= {_version(package)})" for package in packages),
        # Code that Protobuf has generated works only with that very release.
        f"libprotobuf-dev (<< {_version('libprotobuf-dev')}.0)",
        "protobuf-compiler",
        "python3",  # For protoc_with_codecs.py.
        # The libraries may call what only this compiler's standard library has.
        f"g++ (>= {_version('g++').split('.')[0]})",
        *(_LAUNCHERS[package] for package in packages if package in _LAUNCHERS),
    ]
