"""The newest compiler and libraries that conda-forge has, with MPICH, and with Bazel 7 through Bzlmod."""

import json
import shlex
import shutil
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from tools.lib.command import ToolError
from tools.lib.workspace import ROOT, cache_folder
from tools.portability.toolchain import Toolchain, install

_PACKAGES = [
    *("gcc", "gxx", "conda-gcc-specs", "pkg-config"),
    *("libboost-headers", "libprotobuf", "glog", "gflags", "fmt", "mpich", "gtest", "gmock", "libuv", "libsodium"),
    *("zstd", "zlib", "xxhash", "pugixml", "metis", "libedit", "nlohmann_json", "elfutils", "icu"),
]


def _installed(prefix: Path) -> dict[str, str]:
    """The version of each package in an environment."""
    records = (json.loads(file.read_text()) for file in prefix.glob("conda-meta/*.json"))
    return {record["name"]: record["version"] for record in records}


def _create(prefix: Path, packages: Sequence[str]) -> None:
    if {package.split("=")[0] for package in packages} <= _installed(prefix).keys():
        return
    if not shutil.which("micromamba"):
        raise ToolError("micromamba is not on the PATH. Install it, or name only the other toolchains")
    channel = ["--override-channels", "--channel", "conda-forge"]
    install(["micromamba", "create", "--yes", "--prefix", str(prefix), *channel, *packages], f"the packages of {prefix}")


class CondaForge(Toolchain):
    name = "conda-forge"

    def __init__(self) -> None:
        self._prefix = cache_folder() / "toolchains/conda-forge"
        # In one environment, Bazel's own dependencies would hold Protobuf back.
        self._bazel_prefix = cache_folder() / "toolchains/bazel-7"
        self._stand_ins = cache_folder() / "toolchains/offline"
        self._path = f"{self._prefix}/bin:/usr/bin:/bin"
        self._bazel = [
            # The script named bazel splits its arguments at spaces.
            f"{self._bazel_prefix}/bin/bazel-real",
            # This build of Bazel finds its libraries only from there.
            f"--output_user_root={self._bazel_prefix}/share/bazel",
            "--nosystem_rc",
            f"--bazelrc={self._stand_ins}/bazelrc",
        ]

    def set_up(self) -> None:
        _create(self._prefix, _PACKAGES)
        _create(self._bazel_prefix, ["bazel=7"])
        install([str(ROOT / "tools/install"), "test"], "pytest")
        # conda-forge has no libcsv. Debian's is plain C, and needs nothing but libc.
        shutil.copy("/usr/include/csv.h", self._prefix / "include")
        shutil.copy(f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/libcsv.a", self._prefix / "lib")
        install([str(ROOT / "third_party/bazel/offline.py"), self._bazel[0], str(self._stand_ins)], "Bazel's modules")
        self.write_bazel_wrapper(self._bazel, [f"--test_env=PATH={self._path}"])

    def command(self, words: Sequence[str]) -> list[str]:
        variables = {
            "PATH": f"{self.wrapper_folder}:{self._path}",
            "CC": f"{self._prefix}/bin/gcc",
            "JAVA_HOME": f"{self._bazel_prefix}/lib/jvm",
            "MANYWAYS_BZLMOD_BAZEL": shlex.join(self._bazel),
        }
        return ["env", *(f"{name}={value}" for name, value in variables.items()), *words]

    def versions(self) -> dict[str, str]:
        installed = _installed(self._prefix)
        return {
            "compiler": f"GCC {installed['gxx']}",
            "Bazel": _installed(self._bazel_prefix)["bazel"],
            "Boost": installed["libboost-headers"],
            "Protobuf": installed["libprotobuf"],
            "glog": installed["glog"],
            "fmt": installed["fmt"],
            "MPI": f"MPICH {installed['mpich']}",
        }

    def own_tests(self) -> dict[str, list[str]]:
        return {"Bzlmod test": ["/usr/bin/python3", "-m", "pytest", "-p", "no:cacheprovider", "tests/outside/bzlmod_test.py"]}
