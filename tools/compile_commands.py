#!/usr/bin/python3
"""Writes compile_commands.json, for editors, at the root of a workspace. Start it with `bazel run`."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path


def _bazel(*arguments: str) -> str:
    return subprocess.run(["bazel", *arguments], stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def _from_workspace(argument: str, execution_root: Path) -> str:
    """Editors open the sources where they are. What is generated or fetched has to be named in full."""
    match = re.fullmatch(r"(-I|-iquote|-isystem)?((bazel-out|external)/.*)", argument)
    if match is None:
        return argument
    # The execution root links only to the repositories that the last build needed.
    root = execution_root if match[3] == "bazel-out" else execution_root.parents[1]
    return f"{match[1] or ''}{root / match[2]}"


def main() -> None:
    os.chdir(os.environ.get("BUILD_WORKSPACE_DIRECTORY", "."))
    if headers := _bazel("query", r'filter("\.h$", kind("generated file", deps(//...)))').split():
        _bazel("build", "--show_result=0", *headers)
    workspace, execution_root = _bazel("info", "workspace"), Path(_bazel("info", "execution_root"))
    options = ["--define=manyways_sources=apart", "--output=jsonproto", "--include_artifacts=false"]
    actions = _bazel("aquery", *options, 'mnemonic("CppCompile", deps(//...))')
    commands = {}
    for action in json.loads(actions).get("actions", []):
        # Clang's tools do not know this one of GCC's flags.
        words = [word for word in action["arguments"] if word != "-fno-canonical-system-headers"]
        arguments = [_from_workspace(word, execution_root) for word in words]
        file = arguments[arguments.index("-c") + 1]
        commands[file] = {"directory": workspace, "file": file, "arguments": arguments}
    Path(workspace, "compile_commands.json").write_text(json.dumps(list(commands.values()), indent=1) + "\n")
    print(f"Wrote compile_commands.json, for {len(commands)} files.")


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
