"""The stored scenarios give the runs that they gave, and between them set every field that the release had."""

import re

import pytest

from tests.compatibility.stored import ARCHIVE, RELEASE, lines, scenario_flag, table
from tests.support.runtimes import Sim

SCENARIOS = sorted((RELEASE / "scenarios").glob("*.txtpb"))
DIGESTS = table("scenarios/digests.txt")


def fields_set_by(text):
    """Paths such as network.uniform.min, and for an enum's value also joins.growth=LINEAR."""
    path, field, found = [], "", set()
    for token in re.findall(r"[\w.-]+|[{}]", re.sub(r'"[^"]*"|#.*', "", text)):
        if token == "{":
            path.append(field)
        elif token == "}":
            path.pop()
        elif token[0].isupper():
            found.add(".".join([*path, field]) + "=" + token)
        elif token[0].isalpha() and token not in ("true", "false"):
            field = token
            found.add(".".join([*path, field]))
    return found


@pytest.mark.parametrize("name", [file.stem for file in SCENARIOS])
def test_it_has_its_digest(name):
    assert Sim().run(ARCHIVE, scenario_flag(name)).summary["digest_hex"] == DIGESTS[name]


def test_every_field_and_every_value_of_an_enum_is_set_somewhere():
    in_use = fields_set_by("".join(file.read_text() for file in SCENARIOS))
    assert set(lines("scenarios/fields.txt")) - in_use == set()
