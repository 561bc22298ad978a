"""Headless browsers that can reach no host, for the tests and the benchmark of the pages.

Selenium drives both through WebDriver. Each class adds only what that standard lacks.
"""

import json
import os
import pwd
import shutil
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service as ChromiumService
from selenium.webdriver.firefox.service import Service as FirefoxService

_HEIGHT = 800

_CHROMIUM_FLAGS = [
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

_FIREFOX_PREFERENCES = {
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,  # No DNS over HTTPS.
    "services.settings.server": "data:,#remote-settings-dummy/v1",  # This value turns remote settings off.
    "toolkit.telemetry.enabled": False,
    "browser.download.alwaysOpenPanel": False,
    "browser.download.folderList": 2,  # The folder of browser.download.dir.
}


class MissingDriver(Exception):
    pass


class Browser(ABC):
    """Its profile and its downloads go to the folder that it is given. The caller must call `driver.quit()`."""

    driver: Any

    def open(self, page: Path, width: int = 1280, scheme: str = "light") -> None:
        self.set_screen(width, scheme)
        self.driver.get(page.absolute().as_uri())

    @abstractmethod
    def set_screen(self, width: int, scheme: str) -> None:
        """Sets the width of the page's viewport, and whether the user prefers "light" or "dark"."""

    @abstractmethod
    def console(self) -> list[str]:
        """The pages' errors and warnings since the last call."""


class Chromium(Browser):
    def __init__(self, folder: Path) -> None:
        options: Any = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or "chromium"
        # Its sandbox refuses root, and cannot be set up inside Bazel's.
        is_unsandboxed = os.geteuid() == 0 or "TEST_TMPDIR" in os.environ
        for flag in [*_CHROMIUM_FLAGS, f"--user-data-dir={folder}/profile", *(["--no-sandbox"] if is_unsandboxed else [])]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        service = ChromiumService(shutil.which("chromedriver") or "chromedriver", env=_environment(folder))
        self.driver = webdriver.Chrome(service=service, options=options)
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})

    def set_screen(self, width: int, scheme: str) -> None:
        screen = {"width": width, "height": _HEIGHT, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def console(self) -> list[str]:
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def requests(self) -> list[str]:
        """The addresses that pages have asked for since the last call."""
        events = [json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance")]
        return [one["params"]["request"]["url"] for one in events if one["method"] == "Network.requestWillBeSent"]


class Firefox(Browser):
    def __init__(self, folder: Path) -> None:
        """Raises MissingDriver if geckodriver is neither on the PATH nor where tools/install puts it."""
        geckodriver = _find_geckodriver()
        options: Any = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox-esr") or "firefox-esr"
        options.add_argument("--headless")
        for name, value in _FIREFOX_PREFERENCES.items():
            options.set_preference(name, value)
        options.set_preference("browser.download.dir", str(folder))
        # With this, Firefox refuses every address but loopback, and heeds services.settings.server.
        environment = {**_environment(folder), "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
        flags = ["--allow-system-access", f"--profile-root={folder}"]
        service = FirefoxService(geckodriver, service_args=flags, log_path=f"{folder}/geckodriver.log", env=environment)
        self.driver = webdriver.Firefox(service=service, options=options)
        self.driver.set_window_size(1600, _HEIGHT + 200)

    def set_screen(self, width: int, scheme: str) -> None:
        # A window cannot be as narrow as a phone, but the page's frame in it can.
        script = """
            const [width, height, scheme] = arguments;
            const frame = gBrowser.selectedBrowser;
            frame.style.minWidth = frame.style.maxWidth = `${width}px`;
            frame.style.minHeight = frame.style.maxHeight = `${height}px`;
            frame.getBoundingClientRect();
            Services.prefs.setIntPref("layout.css.prefers-color-scheme.content-override", scheme === "dark" ? 0 : 1);"""
        self._run_in_window(script, width, _HEIGHT, scheme)

    def console(self) -> list[str]:
        script = """
            const messages = Services.console.getMessageArray();
            Services.console.reset();
            return messages.filter((one) => one instanceof Ci.nsIScriptError && one.sourceName.startsWith("file:")).map(String);"""
        return list(self._run_in_window(script))

    def _run_in_window(self, script: str, *arguments: object) -> Any:
        """Runs it in the browser's own window, and not in the page."""
        with self.driver.context(self.driver.CONTEXT_CHROME):
            return self.driver.execute_script(script, *arguments)


def _environment(folder: Path) -> dict[str, str]:
    # The path of a socket in a test's own temporary folder would be too long.
    return {**os.environ, "HOME": str(folder), "TMPDIR": "/tmp"}


def _find_geckodriver() -> str:
    # Bazel hides HOME from a test, and MANYWAYS_CACHE too unless tools/test passes it on.
    cache = os.environ.get("MANYWAYS_CACHE") or f"{pwd.getpwuid(os.getuid()).pw_dir}/.cache/manyways"
    found = shutil.which("geckodriver") or shutil.which(f"{cache}/geckodriver/bin/geckodriver")
    if not found:
        raise MissingDriver("Firefox needs geckodriver; put it or micromamba on the PATH, and run tools/install test")
    return found
