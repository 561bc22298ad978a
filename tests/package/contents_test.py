import re
import subprocess
from pathlib import Path

import pytest

RELEASE = Path("tests/compatibility/release1").absolute()


def output(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0 and not result.stderr, result.stdout + result.stderr
    return result.stdout


def test_the_control_file_has_the_commands_version_and_the_libraries(prefix):
    def field(name):
        return output("dpkg-deb", "--field", "tools/packaging/manyways.deb", name)

    assert output(prefix / "bin/manyways", "--version") == f"Manyways {field('Version')}"
    needed = {dependency.split()[0] for dependency in field("Depends").split(",")}
    assert {"libprotobuf-dev", "libopenmpi-dev", "libuv1-dev", "libgmock-dev", "libsodium-dev"} <= needed
    assert {"libc6", "libstdc++6", "openmpi-bin"} <= needed
    # The system that built the package can install it.
    output("dpkg-checkbuilddeps", "-I", "-d", field("Depends").strip(), "/dev/null")


def test_the_runtimes_own_headers_stay_out(prefix):
    headers = prefix / "include/manyways"
    assert {str(file.relative_to(headers)) for file in headers.glob("**/*.h") if "api" not in file.relative_to(headers).parts} == {
        "base/errors.h",
        "runtime_core/errors.h",
        "runtime_core/observing/summary.h",
        "runtime_net/options.h",
        "runtime_net/service.h",
        "runtime_sim/network/custom_model.h",
        "runtime_sim/network/delay_model.h",
        "formats/networks/place.h",
        "runtime_sim/network/sites/place.h",
        "runtime_sim/simulation.h",
    }


def test_the_program_that_uses_the_whole_api_builds_with_every_rule(prefix, tmp_path):
    (tmp_path / "tests/compatibility").mkdir(parents=True)
    (tmp_path / "tests/compatibility/release1").symlink_to(RELEASE)
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.21)
        project(archive CXX)
        find_package(Manyways 1 REQUIRED)
        set(in tests/compatibility/release1/program)
        manyways_proto_library(archive_proto SRCS ${in}/archive.proto)
        manyways_network_model(detours SRCS ${in}/detours.cc DEPS archive_proto)
        manyways_protocol(archive SRCS ${in}/archive.cc DEPS archive_proto NETWORK_MODELS detours)
        manyways_host(archive_host SRCS ${in}/host.cc PROTOCOL archive DRIVER uv)
    """)
    output("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    output("cmake", "--build", "build", "--target", "archive_sim", "archive_host", cwd=tmp_path)

    scenario = f"--scenario={RELEASE}/scenarios/own_model.txtpb"
    assert "archive (sim)" in output(tmp_path / "build/archive_sim", scenario, "--minloglevel=3")


def test_foreign_libraries_are_hosted_whether_static_or_shared(prefix, tmp_path):
    (tmp_path / "tests").symlink_to(Path("tests").absolute())
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.21)
        project(hosts CXX)
        find_package(Manyways 1 REQUIRED)
        add_library(specimen SHARED tests/foreign/specimen.cc)
        target_include_directories(specimen PUBLIC .)
        manyways_foreign_library(shared DEPS specimen)
        manyways_foreign_library(static SRCS tests/foreign/thread_locals.cc DEPS m)
        manyways_test(hosts_test SRCS tests/foreign/library_test.cc tests/foreign/thread_locals_test.cc DEPS shared static)
        manyways_protocol(heap_use SRCS tests/foreign/heap_use.cc DEPS static)
        manyways_protocol(no_library SRCS tests/foreign/heap_use.cc DEPS Manyways::foreign)
    """)
    output("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    output("cmake", "--build", "build", "--target", "hosts_test", "heap_use_sim", "no_library_sim", cwd=tmp_path)

    assert "[       OK ] LibraryTest.EachNodeHasItsOwnVariables" in output(tmp_path / "build/hosts_test")
    for simulator in ("heap_use_sim", "no_library_sim"):
        assert "on the node's heap" in subprocess.run([tmp_path / "build" / simulator], capture_output=True, text=True).stderr


def test_the_manual_page_has_every_command_and_flag(prefix):
    page = output("man", "--warnings", "--local-file", prefix / "share/man/man1/manyways.1.gz", env={"MANWIDTH": "200", "PATH": "/usr/bin"})

    commands = re.findall(r"^  ([a-z]+)  ", output(prefix / "bin/manyways", "--help"), re.MULTILINE)
    assert len(commands) >= 9
    for command in commands:
        flags = set(re.findall(r"^  (--\w+)", output(prefix / "bin/manyways", command, "--help"), re.MULTILINE))
        section = re.search(rf"^   {command}\n(.*?)^ {{0,3}}\S", page, re.MULTILINE | re.DOTALL)[1]
        assert flags - {"--help", "--version"} <= set(section.split())


@pytest.mark.parametrize(
    "words, offered",
    [("ne", "network new"), ("new --r", "--repository"), ("trace p", "pcap"), ("trace info some_fi", "")],
)
def test_bash_completes(prefix, words, offered):
    script = 'source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2)); _manyways "$2"; echo "${COMPREPLY[*]}"'
    completion = prefix / "share/bash-completion/completions/manyways"

    assert output("bash", "-c", script, "bash", completion, prefix / "bin/manyways", *words.split()) == offered + "\n"
