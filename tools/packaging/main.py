"""Builds the Debian package, and puts it in the working directory."""

import argparse
import shutil
import subprocess

from tools.lib.command import ToolError, run_main
from tools.lib.workspace import binary, build

_PACKAGE = "//tools/packaging:manyways.deb"


def main() -> bool:
    argparse.ArgumentParser(prog="tools/package", description=__doc__).parse_args()
    build([_PACKAGE])
    pattern = "--showformat=${Package}_${Version}_${Architecture}.deb"
    name = subprocess.check_output(["dpkg-deb", "--show", pattern, binary(_PACKAGE)], text=True)
    try:
        shutil.copyfile(binary(_PACKAGE), name)
    except OSError as error:
        raise ToolError(f"cannot write {name}: {error.strerror}") from error
    print(f"Wrote {name}. To install it, as root: apt-get install ./{name}")
    return True


if __name__ == "__main__":
    run_main("tools/package", main)
