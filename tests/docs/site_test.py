"""The site that tools/docs builds, opened as files in a browser that can reach no host."""

import html
import re
import subprocess
import sys
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

from tools.lib.browser import Chromium

PAGES = sorted(page.stem for page in Path("docs").glob("*.md"))


def build_site(folder):
    return subprocess.run([sys.executable, "-m", "tools.manual.main", folder], capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    result = build_site(folder)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Chromium(tmp_path_factory.mktemp("browser"))
    yield browser
    browser.driver.quit()


def search(browser, site, words, wanted):
    """Types `words` into the front page's search box, and returns the first result whose text begins with `wanted`."""
    browser.open(site / "index.html")
    browser.driver.find_element(By.NAME, "query").send_keys(words)

    def result(_):
        links = browser.driver.find_elements(By.CSS_SELECTOR, "a.md-search-result__link")
        return next((link.get_attribute("href") for link in links if link.text.startswith(wanted)), None)

    return WebDriverWait(browser.driver, 30, 0.1, [StaleElementReferenceException]).until(result)


@cache
def anchors_of(page):
    return set(re.findall(r'\b(?:id|name)="([^"]*)"', page.read_text()))


def test_every_page_is_in_the_navigation(browser, site):
    browser.open(site / "index.html")

    links = browser.driver.find_elements(By.CSS_SELECTOR, ".md-nav--primary a.md-nav__link")
    listed = {link.get_attribute("href") for link in links}

    assert {(site / f"{page}.html").as_uri() for page in [*PAGES, "reference/index"]} - listed == set()


@pytest.mark.parametrize("contents", ["README.md", "docs/index.md"])
def test_every_page_is_in_the_lists_of_contents(contents):
    listed = re.findall(r"([\w-]+)\.md\)", Path(contents).read_text())

    assert set(PAGES) - {"index", *listed} == set()


def test_search_finds_a_term_without_the_network(browser, site):
    assert "glossary.html" in search(browser, site, "lookahead", "Lookahead")

    fetched = browser.requests()
    assert fetched and [url for url in fetched if url.startswith("http")] == []


def test_search_leads_to_the_contract_of_a_function(browser, site):
    browser.driver.get(search(browser, site, "Node::After", "Node::After"))

    anchor = urlsplit(browser.driver.current_url).fragment
    contract = browser.driver.find_element(By.XPATH, f"//a[@id='{anchor}']/following::div[@class='memdoc']").text

    assert contract.startswith("Runs action on this node once delay has passed")
    assert "never runs after Cancel()" in contract


def test_the_api_reference_leaves_out_what_is_internal(site):
    assert [page.name for page in (site / "reference").iterdir() if "internal" in page.name] == []


def test_links_lead_somewhere_and_nothing_is_loaded_from_elsewhere(site):
    broken = []
    for page in site.rglob("*.html"):
        for tag, address in re.findall(r'<(\w+)\b[^>]*? (?:href|src)="([^"]*)"', page.read_text()):
            url = urlsplit(html.unescape(address))
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            if url.scheme or url.netloc:
                is_sound = tag == "a" or url.scheme == "javascript"
            else:
                is_sound = target.is_file() and (not url.fragment or unquote(url.fragment) in anchors_of(target))
            if not is_sound:
                broken.append(f"{page.relative_to(site)}: {address}")

    assert broken == []


def test_a_folder_with_other_files_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")

    result = build_site(tmp_path)

    assert result.returncode == 2 and "neither an empty folder" in result.stderr
    assert (tmp_path / "notes.txt").read_text() == "mine"
