"""These tests run the real Bazel, so tools/test runs them in the root of the tree, and not under Bazel."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.docs.shell import shell_in


def copy_as_repository(to):
    """A clone would lack what is not committed yet."""
    listed = subprocess.check_output(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], text=True)
    for file in filter(Path.is_file, map(Path, listed.split("\0"))):
        (to / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, to / file)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "--all"], [*identity, "commit", "--message=The working tree"]):
        subprocess.run(["git", *command], cwd=to, check=True, capture_output=True)


def write_bazel(file, outputs):
    """Bazel with a cache. A user's project gets no .bazelrc but the system's, and does not optimise Manyways, which halves the wait."""
    file.parent.mkdir()
    file.write_text(f"""#!/bin/bash
startup=(--output_user_root={shlex.quote(str(outputs))} --max_idle_secs=120) options=()
[[ "$1" =~ ^(build|test|run)$ ]] && options=(--disk_cache="$BAZEL_DISK_CACHE" --incompatible_strict_action_env)
if [[ ! -e api/setup.bzl ]]; then
  startup+=(--noworkspace_rc --nohome_rc)
  ((${{#options[@]}})) && options+=('--per_file_copt=external/.*@-O0,-U_FORTIFY_SOURCE')
fi
exec {shutil.which("bazel")} "${{startup[@]}}" "$1" "${{options[@]}}" "${{@:2}}"
""")
    file.chmod(0o755)


@pytest.fixture(scope="session")
def shell(tmp_path_factory):
    """It is in a folder that holds a clone named manyways."""
    folder = tmp_path_factory.mktemp("work")
    copy_as_repository(folder / "manyways")
    write_bazel(folder / "bin/bazel", folder / "outputs")
    with shell_in(folder, {"PATH": f"{folder}/bin:{os.environ['PATH']}"}, patience_seconds=1800) as opened:
        try:
            yield opened
        finally:
            opened.run(f'for one in "{folder}"/*/WORKSPACE; do (cd "$(dirname "$one")" && bazel clean --expunge); done')
