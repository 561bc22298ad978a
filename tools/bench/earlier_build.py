"""Another commit of this repository, built beside the working tree so that the two can run in turns."""

import shutil
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

from tools.lib.command import ToolError, say
from tools.lib.workspace import ROOT, bazel_bin, cache_folder


class EarlierBuild:
    def __init__(self, commit: str) -> None:
        command = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{commit}^{{commit}}"]
        found = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        if found.returncode != 0:
            raise ToolError(f"--against: this repository has no commit {commit!r}")
        self._commit = found.stdout.strip()
        self.name = self._commit[:7]
        self._tree = cache_folder() / "commits" / self._commit

    def build(self, labels: Iterable[str]) -> None:
        """Builds with that commit's own flags. The tree and its outputs are kept for the next time."""
        if not self._tree.exists():
            partial = self._tree.with_suffix(".partial")
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir(parents=True)
            archive = subprocess.check_output(["git", "archive", self._commit], cwd=ROOT)
            subprocess.run(["tar", "--extract", "--directory", partial], input=archive, check=True)
            partial.rename(self._tree)
        say(f"building {self.name} in {self._tree}")
        # In batch mode no server stays behind.
        if subprocess.run(["bazel", "--batch", "build", "--show_result=0", *labels], cwd=self._tree).returncode != 0:
            raise ToolError(f"the build of {self.name} failed")

    def version_of(self, command: Sequence[str]) -> list[str]:
        """Returns the command with that commit's programs in place of ours. Its scenario files stay ours."""
        ours, theirs = bazel_bin(), self._tree / "bazel-bin"
        return [str(theirs / Path(word).relative_to(ours)) if Path(word).is_relative_to(ours) else word for word in command]
