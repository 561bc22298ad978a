"""Each page's commands, in a make-believe clone. transcript.py has the rules."""

import pytest

from tests.docs.pages import PAGES
from tests.docs.shell import new_shell
from tests.docs.transcript import commands_of, first_complaint

# tests/package and tests/outside run these, since they need the package and the real Bazel.
PAGES_RUN_ELSEWHERE = ("docs/building.md", "docs/tutorial.md")

# These show a race in real time. Their numbers differ from run to run, and a busy machine may lose the race.
RACY_PAGES = ("docs/postmortem.md",)
RACY_ATTEMPTS = 5


def first_complaint_about(page):
    with new_shell() as shell:
        return first_complaint(page, shell, numbers_vary=page in RACY_PAGES)


@pytest.mark.parametrize("page", [page for page in PAGES if page not in PAGES_RUN_ELSEWHERE and commands_of(page)])
def test_the_commands_run_as_typed(page):
    complaints = []
    while complaint := first_complaint_about(page):
        complaints.append(complaint)
        assert page in RACY_PAGES and len(complaints) < RACY_ATTEMPTS, "\n".join(complaints)
