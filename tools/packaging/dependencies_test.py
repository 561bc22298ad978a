import re
import subprocess
from pathlib import Path

import pytest

from tools.packaging import dependencies


def names(found):
    return {dependency.split()[0] for dependency in found}


def test_a_program_needs_the_libraries_that_it_loads():
    found = dependencies.of_program(Path("/usr/bin/dpkg-deb"))

    assert {"libc6", "libzstd1"} <= names(found)
    assert any(re.fullmatch(r"libc6 \(>= [\d.]+\)", dependency) for dependency in found)


def test_link_flags_need_their_own_development_packages_and_this_compiler():
    found = dependencies.of_static_libraries(["-lgmock", "-pthread", "-lprotobuf"])

    assert names(found) == {"libgmock-dev", "libprotobuf-dev", "protobuf-compiler", "python3", "g++"}
    assert f"g++ (>= 4:{subprocess.check_output(['g++', '-dumpversion'], text=True).strip()})" in found


def test_an_mpi_brings_its_launcher_even_through_an_alternatives_link():
    assert {"libopenmpi-dev", "openmpi-bin"} <= names(dependencies.of_static_libraries(["-lmpi"]))


def test_a_library_from_outside_debian_is_named(tmp_path):
    (tmp_path / "libfmt.so").touch()

    with pytest.raises(SystemExit, match="libfmt.so is in no Debian package"):
        dependencies.of_static_libraries([f"-L{tmp_path}", "-lfmt"])
