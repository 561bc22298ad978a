"""A running binary that a test can wait for and interrupt, and that never outlives the test."""

import json
import os
import shlex
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from tests.support.outcome import Outcome

# Only a hang takes this long, so no test depends on how fast the machine is.
PATIENCE_SECONDS = 60
_GRACE_SECONDS = 5


def new_folder() -> Path:
    """An empty folder in the test's own temporary one."""
    return Path(tempfile.mkdtemp(dir=os.environ["TEST_TMPDIR"]))


class Process:
    """Use it in a `with` statement. Its streams go to files, because a pipe that nobody reads would block it."""

    def __init__(self, command: Sequence[str], *, summary: Path, env: Mapping[str, str], stderr: int | None = None):
        """`summary` is the file that `command` names. `stderr` is a descriptor to use in place of a file."""
        self._summary = summary
        folder = new_folder()
        self._stdout, self._stderr = folder / "stdout", folder / "stderr"
        with self._stdout.open("w") as out, self._stderr.open("w") as err:
            self._child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=out, stderr=stderr or err, env={**os.environ, **env}
            )

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *_) -> None:
        # Asking first lets mpirun take its ranks with it.
        self._child.terminate()
        try:
            self._child.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()

    def log(self) -> str:
        return self._stderr.read_text()

    def count_in_log(self, text: str) -> int:
        return self.log().count(text)

    def await_log(self, text: str, times: int = 1) -> None:
        self._await(f"log {text!r}", lambda: self.count_in_log(text) >= times)

    def open_descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self._child.pid}/fd"))

    def wait(self) -> Outcome:
        self._await("end", lambda: self._child.returncode is not None)
        summary = json.loads(self._summary.read_text()) if self._summary.exists() else None
        return Outcome(self._child.returncode, summary, self._stdout.read_text(), self._stderr.read_text())

    def press_ctrl_c(self) -> Outcome:
        self._child.send_signal(signal.SIGINT)
        return self.wait()

    def hang_up(self) -> None:
        self._child.send_signal(signal.SIGHUP)

    def pause(self) -> None:
        self._child.send_signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._child.send_signal(signal.SIGCONT)

    def terminate(self) -> Outcome:
        self._child.terminate()
        return self.wait()

    def kill(self) -> Outcome:
        self._child.kill()
        return self.wait()

    def _await(self, what: str, has_happened: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            # This is asked first, so that what the process did just before its end is not missed.
            is_hopeless = self._child.poll() is not None or time.monotonic() > deadline
            if has_happened():
                return
            if is_hopeless:
                last_words = self._stderr.read_text()[-4000:]
                raise AssertionError(f"{shlex.join(self._child.args)} did not {what}:\n{last_words}")
            time.sleep(0.005)
