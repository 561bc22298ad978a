"""The guard: nothing in release1/ changes, goes or comes."""

import hashlib
from pathlib import Path

from tests.compatibility.stored import RELEASE


def test_every_frozen_file_has_its_checksum():
    listed = {name: checksum for checksum, name in map(str.split, Path(f"{RELEASE}.sha256").read_text().splitlines())}
    files = [file for file in RELEASE.rglob("*") if file.is_file() and file.name != "digests.txt"]
    found = {str(file.relative_to(RELEASE.parent)): hashlib.sha256(file.read_bytes()).hexdigest() for file in files}

    differing = sorted(name for name in listed.keys() | found.keys() if listed.get(name) != found.get(name))
    assert listed and not differing, "release1/ is frozen, so put it back; see tests/compatibility/README.md"
