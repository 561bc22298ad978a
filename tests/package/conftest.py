import subprocess

import pytest


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """The package's /usr, unpacked as by a user who is not root."""
    root = tmp_path_factory.mktemp("root")
    subprocess.run(["dpkg-deb", "--extract", "tools/packaging/manyways.deb", root], check=True)
    return root / "usr"
