"""A page in the browser, as its reader sees and uses it."""

import json
import time
from pathlib import Path

from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By

from tests.support.process import PATIENCE_SECONDS
from tools.lib.browser import open_page


class Page:
    def __init__(self, driver, downloads: Path):
        self._driver = driver
        self._downloads = downloads
        self._opened = set()
        driver.get("about:blank")
        self.complaints()

    def open(self, file: Path, width: int = 1280, scheme: str = "light") -> "Page":
        self._opened.add(file.absolute().as_uri())
        open_page(self._driver, file, width, scheme)
        return self

    def complaints(self) -> list[str]:
        messages = [json.loads(entry["message"])["message"] for entry in self._driver.get_log("performance")]
        urls = [one["params"]["request"]["url"] for one in messages if one["method"] == "Network.requestWillBeSent"]
        assert self._opened <= set(urls), "the requests are not being seen"
        strays = [url for url in urls if url not in self._opened and not url.startswith(("data:", "blob:"))]
        return strays + [entry["message"] for entry in self._driver.get_log("browser")]

    def run(self, script: str, *arguments):
        """Runs it once the page has been drawn."""
        self._driver.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
        return self._driver.execute_script(script, *arguments)

    def texts(self, selector: str) -> list[str]:
        return self.run("return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)", selector)

    def text(self, selector: str) -> str:
        (text,) = self.texts(selector)
        return text

    def table(self, selector: str) -> dict[str, list[str]]:
        """The rows, by their first cells."""
        script = (
            "return [...document.querySelector(arguments[0]).rows].map((r) => [...r.cells].map((c) => c.textContent))"
        )
        return {row[0]: row[1:] for row in self.run(script, selector)[1:]}

    def chart_titles(self, within: str = "main") -> list[str]:
        return self.texts(f"{within} figure:not([hidden]) figcaption span")

    def chart(self, title: str, expression: str):
        """Evaluates it with `chart` as Chart.js's object."""
        return self.run(f"const chart = Chart.getChart(arguments[0]); return {expression}", self.canvas(title))

    def canvas(self, title: str):
        return self.run(
            "return [...document.querySelectorAll('canvas')].find((c) => c.ariaLabel === arguments[0])", title
        )

    def pixels_of(self, canvas, colour: str) -> int:
        """How many have exactly the theme's colour of that name."""
        script = """
            const wanted = parseInt(getComputedStyle(document.body).getPropertyValue('--' + arguments[1]).trim().slice(1), 16);
            const { width, height } = arguments[0];
            const copy = new OffscreenCanvas(width, height).getContext('2d');
            copy.drawImage(arguments[0], 0, 0);
            const view = new DataView(copy.getImageData(0, 0, width, height).data.buffer);
            let count = 0;
            for (let i = 0; i < view.byteLength; i += 4) count += view.getUint32(i) >>> 8 === wanted;
            return count"""
        return self.run(script, canvas, colour)

    def find(self, selector: str):
        self.run("")
        return self._driver.find_element(By.CSS_SELECTOR, selector)

    def centre_of(self, selector: str) -> tuple[float, float]:
        box = self.find(selector).rect
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click_at(self, x: float, y: float) -> None:
        self.drag(x, y, 0, 0)

    def drag(self, x: float, y: float, right: float, down: float) -> None:
        for kind, share in (("mousePressed", 0), ("mouseMoved", 0.5), ("mouseMoved", 1), ("mouseReleased", 1)):
            self._mouse(type=kind, x=x + share * right, y=y + share * down, button="left", clickCount=1)

    def drag_across(self, element, begin: int, end: int) -> None:
        """From and to so many pixels right of its middle."""
        self.run("arguments[0].scrollIntoView({ block: 'center' })", element)
        chain = ActionChains(self._driver, duration=0).move_to_element_with_offset(element, begin, 0)
        chain.click_and_hold().move_by_offset(end - begin, 0).release().perform()

    def turn_wheel(self, x: float, y: float, down: float) -> None:
        self._mouse(type="mouseWheel", x=x, y=y, deltaX=0, deltaY=down)

    def press(self, *keys: str) -> None:
        ActionChains(self._driver).send_keys(*keys).perform()

    def download(self, selector: str, name: str) -> bytes:
        self.find(selector).click()
        file, deadline = self._downloads / name, time.monotonic() + PATIENCE_SECONDS
        while not (file.exists() and file.stat().st_size) and time.monotonic() < deadline:
            time.sleep(0.02)
        return file.read_bytes()

    def scrolls_sideways(self) -> bool:
        return self.run("return document.documentElement.scrollWidth > document.documentElement.clientWidth")

    def _mouse(self, **event) -> None:
        self._driver.execute_cdp_cmd("Input.dispatchMouseEvent", event)
