"""The ways to run a protocol. A protocol is named by the path of its library, such as "protocols/ping/ping"."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from tests.support.namespaces import require_namespaces
from tests.support.outcome import Outcome
from tests.support.process import Process, new_folder
from tools.lib import mpi


class Runtime:
    """One of a protocol's binaries. A `scenario` is the text of a scenario file."""

    def command(self, protocol: str) -> list[str]:
        raise NotImplementedError

    def environment(self) -> dict[str, str]:
        return {}

    def start(
        self, protocol: str, *flags: str, scenario: str = "", env: Mapping[str, str] = {}, stderr: int | None = None
    ) -> Process:
        folder = new_folder()
        summary = folder / "summary.json"
        command = [*self.command(protocol), f"--summary={summary}"]
        if scenario:
            (folder / "scenario.txtpb").write_text(scenario)
            command.append(f"--scenario={folder}/scenario.txtpb")
        return Process([*command, *flags], summary=summary, env={**self.environment(), **env}, stderr=stderr)

    def run(self, protocol: str, *flags: str, scenario: str = "", status: int = 0) -> Outcome:
        """Runs to the end, and fails the test unless the exit status is `status`."""
        with self.start(protocol, *flags, scenario=scenario) as process:
            return process.wait().expect(status)


@dataclass(frozen=True)
class Sim(Runtime):
    engine: str = "window"
    threads: int | str = "auto"

    def command(self, protocol):
        return [f"{protocol}_sim", f"--engine={self.engine}", f"--threads={self.threads}"]


class InChild(Sim):
    """Every node runs in a child process, as those of a previous build do."""

    def command(self, protocol):
        return [*super().command(protocol), f"--previous={protocol}_sim"]


@dataclass(frozen=True)
class Dist(Runtime):
    ranks: int
    threads: int = 1
    # Has mpirun let the others live when a rank dies. It then always exits with 0, so each rank's status is logged.
    recovery: bool = False

    def launcher(self):
        return ["mpirun", "-n", str(self.ranks)]

    def command(self, protocol):
        recovery = [*mpi.installed().recovery, "sh", "-c", '"$@"; echo "rank exited with $?" >&2', "sh"]
        return [*self.launcher(), *(recovery if self.recovery else []), f"{protocol}_dist", f"--threads={self.threads}"]

    def environment(self):
        # Two launchers that share a folder race to create and remove it. And shared memory is named after the
        # launcher's process id, which can be the same in two sandboxes.
        folders = {name: str(new_folder()) for name in mpi.installed().folder_variables}
        return {**mpi.installed().local, **mpi.installed().sharing_cores, **folders}


@dataclass(frozen=True)
class OverTcp(Dist):
    """Each rank in a network namespace of its own."""

    def launcher(self):
        require_namespaces()
        return ["tools/lib/hosts", str(self.ranks)]


@dataclass(frozen=True)
class Net(Runtime):
    driver: str = "asio"
    keyed: bool = False
    # What to run it under, such as a command that enters a namespace.
    launcher: tuple[str, ...] = ()

    def command(self, protocol):
        binary = f"{protocol}_net" + ("_uv" if self.driver == "uv" else "")
        return [*self.launcher, binary, *([f"--key_file={key_file()}"] if self.keyed else [])]

    def environment(self):
        return {"TMPDIR": str(new_folder())}


DRIVERS = [Net("asio"), Net("uv")]
KEY = "4f9c1d7be2a8036b5c4e9f10d3a7b862"


def key_file(key: str = KEY) -> Path:
    path = new_folder() / "key"
    path.touch(0o600)
    path.write_text(key + "\n")
    return path


class _Replayer(Runtime):
    def command(self, protocol):
        return [f"{protocol}_replay"]


def replay(protocol: str, trace: Path, *flags: str, status: int = 0) -> Outcome:
    return _Replayer().run(protocol, *flags, str(trace), status=status)


@dataclass(frozen=True)
class ReplayOf:
    """Stands in for a runtime: records a run there, requires its replay to be exact, and returns the replay."""

    recorder: Runtime

    def run(self, protocol: str, *flags: str, scenario: str = "", status: int = 0) -> Outcome:
        trace = new_folder()
        recorded = self.recorder.run(protocol, *flags, f"--record={trace}", scenario=scenario, status=status)
        logging_flags = [flag for flag in flags if flag.startswith(("--v=", "--minloglevel="))]
        builds = [f"--previous={protocol}_replay"] if isinstance(self.recorder, InChild) else []
        replayed = replay(protocol, trace, "--keep_going", *logging_flags, *builds, status=status)

        report = replayed.summary["replay"]
        assert not report["diverged"] and not report["truncated"], report
        assert replayed.result == recorded.result, f"recorded {recorded.result}\nreplayed {replayed.result}"
        assert replayed.log == recorded.log, f"recorded:\n{recorded.stderr}\nreplayed:\n{replayed.stderr}"
        return replayed
