import pytest

from tests.pages.page import Page
from tests.support.process import new_folder
from tools.lib.browser import start_browser


@pytest.fixture(scope="session")
def browser():
    folder = new_folder()
    driver = start_browser(folder)
    yield driver, folder
    driver.quit()


@pytest.fixture
def page(browser):
    """Fails the test if its pages have written to the console, or asked for anything but themselves."""
    page = Page(*browser)
    yield page
    assert page.complaints() == []
