"""A link from one page to another leads to a heading that is there."""

import os
import re
from pathlib import Path

import pytest

from tests.docs.pages import PAGES


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", Path(page).read_text())


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for file, anchor in re.findall(r"\]\(([\w./-]+\.md|(?=#))(?:#([^)]*))?\)", prose_of(page)):
        target = os.path.normpath(Path(page).parent / file) if file else page
        if target not in PAGES or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{file}#{anchor}")

    assert broken == []
