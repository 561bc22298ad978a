import pytest

from tests.pages.page import Page
from tests.support.process import new_folder
from tools.lib.browser import Chromium, Firefox, MissingDriver


@pytest.fixture(scope="session", params=[Chromium, Firefox], ids=["chromium", "firefox"])
def browser(request):
    folder = new_folder()
    try:
        started = request.param(folder)
    except MissingDriver as reason:
        pytest.skip(str(reason))
    yield started, folder
    started.driver.quit()


@pytest.fixture
def page(browser):
    """Fails the test if its pages have had errors or warnings, or in Chromium have asked for anything but themselves."""
    page = Page(*browser)
    yield page
    assert page.complaints() == []
