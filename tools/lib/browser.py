"""A headless Chromium that can reach no host, for the tests and the benchmark of the pages."""

import os
import shutil
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


def start_browser(folder: Path) -> Any:
    """Selenium's driver, which keeps the console and the requests. Its profile and downloads go to `folder`."""
    options: Any = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    # Its sandbox refuses root, and cannot be set up inside Bazel's.
    is_unsandboxed = os.geteuid() == 0 or "TEST_TMPDIR" in os.environ
    for flag in [*_FLAGS, f"--user-data-dir={folder}/profile", *(["--no-sandbox"] if is_unsandboxed else [])]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # The path of a socket in a test's own temporary folder would be too long.
    environment = {**os.environ, "HOME": str(folder), "TMPDIR": "/tmp"}
    driver = shutil.which("chromedriver") or "chromedriver"
    browser = webdriver.Chrome(service=Service(driver, env=environment), options=options)
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
    return browser


def open_page(browser: Any, page: Path, width: int = 1280, scheme: str = "light") -> None:
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    features = [{"name": "prefers-color-scheme", "value": scheme}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    browser.get(page.absolute().as_uri())
