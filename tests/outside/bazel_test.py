"""A generated project outside the checkout, which gets Manyways through a Git URL."""

import json
import re
import subprocess

import pytest

from tests.docs.transcript import first_complaint


@pytest.fixture(scope="module")
def project(shell):
    """The shell as the tutorial leaves it, having run all four runtimes."""
    assert (complaint := first_complaint("docs/tutorial.md", shell)) is None, complaint
    return shell


def test_an_edit_compiles_that_file_alone(project):
    said = project.output("sed -i 's/After(period/Every(period/' gossip.cc && bazel run --subcommands //:gossip_sim")

    assert re.findall(r"\[action 'Compiling ([^']+)'", said) == ["gossip.cc"]
    assert re.search(r"all_know +held", said)


def test_bazel_run_takes_paths_from_where_it_was_typed(project):
    project.output("(cd scenarios && bazel run //:gossip_sim -- --scenario=quick.txtpb --summary=result.json)")

    assert json.loads((project.folder / "gossip/scenarios/result.json").read_text())["nodes"] == 16


def test_an_editor_gets_commands_that_compile(project):
    project.output("bazel run @manyways//tools:compile_commands")

    commands = json.loads((project.folder / "gossip/compile_commands.json").read_text())
    [own] = [command for command in commands if command["file"] == "gossip.cc"]
    subprocess.run([*own["arguments"], "-fsyntax-only", "-MF", "/dev/null"], cwd=own["directory"], check=True)


def test_the_demo_runs(project):
    assert "The digests of net and replay are equal." in project.output("../manyways/tools/demo")


def test_one_command_builds_the_package(project):
    assert "Wrote manyways_" in project.output("../manyways/tools/package")
    assert "usr/bin/manyways" in project.output("dpkg-deb --contents manyways_*.deb")


def test_a_path_with_a_space_is_refused_before_anything_is_installed(project):
    project.output("mkdir '../with space' && cp -r ../manyways/tools '../with space'")

    for tool in ("demo", "test"):
        status, said = project.run(f"'../with space/tools/{tool}'")
        assert status == 2 and "cannot build in a path that has a space" in said
