"""A page in the browser, as its reader sees and uses it."""

import base64
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By

from tests.pages.picture import Picture, read_pdf
from tests.support.process import PATIENCE_SECONDS
from tools.lib.browser import Browser, Chromium

_COUNT_COLOURS = """
    const countColours = (image) => {
        const copy = new OffscreenCanvas(image.width, image.height).getContext('2d');
        copy.drawImage(image, 0, 0);
        const view = new DataView(copy.getImageData(0, 0, image.width, image.height).data.buffer);
        const counts = new Map();
        for (let i = 0; i < view.byteLength; i += 4) counts.set(view.getUint32(i) >>> 8, (counts.get(view.getUint32(i) >>> 8) ?? 0) + 1);
        return Object.fromEntries([...counts].map(([colour, count]) => [colour.toString(16).padStart(6, '0'), count]));
    };"""


class Page:
    def __init__(self, browser: Browser, downloads: Path):
        self._browser = browser
        self._driver = browser.driver
        self._downloads = downloads
        self._opened = set()
        self.leave()
        self.complaints()

    def open(self, file: Path, width: int = 1280, scheme: str = "light") -> "Page":
        self._opened.add(file.absolute().as_uri())
        self._browser.open(file, width, scheme)
        return self

    def leave(self) -> None:
        self._driver.get("about:blank")

    def back(self) -> None:
        self._driver.back()

    def forward(self) -> None:
        self._driver.forward()

    def reload(self) -> None:
        self._driver.refresh()

    def turn_dark(self) -> None:
        self._browser.set_screen(self.run("return innerWidth"), "dark")
        self._await(lambda: self.run("return matchMedia('(prefers-color-scheme: dark)').matches"))

    def complaints(self) -> list[str]:
        if not isinstance(self._browser, Chromium):
            return self._browser.console()
        urls = self._browser.requests()
        assert self._opened <= set(urls), "the requests are not being seen"
        strays = [url for url in urls if url not in self._opened and not url.startswith(("data:", "blob:"))]
        return strays + self._browser.console()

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
            const wanted = getComputedStyle(document.body).getPropertyValue('--' + arguments[1]).trim().slice(1);
            return countColours(arguments[0])[wanted] ?? 0"""
        return self.run(_COUNT_COLOURS + script, canvas, colour)

    def texts_drawn_by(self, action: Callable[[], object]) -> list[str]:
        """What is written on any canvas meanwhile."""
        self.run("""
            const prototype = CanvasRenderingContext2D.prototype;
            const fillText = (prototype.plainFillText ??= prototype.fillText);
            const texts = (window.drawnTexts = []);
            prototype.fillText = function (text, ...rest) { texts.push(String(text)); fillText.call(this, text, ...rest); }""")
        action()
        return self.run("return window.drawnTexts")

    def tooltips(self) -> dict[str, str]:
        """For each chart, the tooltip of its first point. Its lines are joined by " | "."""
        return self.run("""
            return Object.fromEntries([...document.querySelectorAll('.frame canvas')].map((canvas) => {
                const chart = Chart.getChart(canvas);
                const datasetIndex = chart.data.datasets.findIndex(({ data }) => data.some((one) => one !== null));
                const index = chart.data.datasets[datasetIndex].data.findIndex((one) => one !== null);
                chart.tooltip.setActiveElements([{ datasetIndex, index }], { x: 0, y: 0 });
                const { title, body } = chart.tooltip;
                return [canvas.ariaLabel, [...title, ...body.flatMap(({ lines }) => lines)].filter(Boolean).join(' | ')];
            }))""")

    def click_legend(self, title: str, line: int, times: int = 1) -> None:
        box = self.chart(title, f"chart.legend.legendHitBoxes[{line}]")
        chain = self._point_in(title, box["left"] + 10, box["top"] + 5)
        (chain.click() if times == 1 else chain.double_click()).perform()

    def hover(self, title: str, x: float, y: float) -> None:
        self._point_in(title, x, y).perform()

    def type_into(self, selector: str, text: str, then: str = Keys.ENTER) -> None:
        """Replaces the field's text."""
        field = self.find(selector)
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(Keys.DELETE, text, then)

    def value(self, selector: str) -> str:
        return self.find(selector).get_property("value")

    def find(self, selector: str):
        self.run("")
        return self._driver.find_element(By.CSS_SELECTOR, selector)

    def centre_of(self, selector: str) -> tuple[float, float]:
        box = self.find(selector).rect
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click_at(self, x: float, y: float) -> None:
        self.drag(x, y, 0, 0)

    def drag(self, x: float, y: float, right: int, down: int) -> None:
        chain = self._point_at(x, y).click_and_hold()
        chain.move_by_offset(right // 2, down // 2).move_by_offset(right - right // 2, down - down // 2).release().perform()

    def drag_across(self, element, begin: int, end: int) -> None:
        """From and to so many pixels right of its middle."""
        self.run("arguments[0].scrollIntoView({ block: 'center' })", element)
        chain = ActionChains(self._driver, duration=0).move_to_element_with_offset(element, begin, 0)
        chain.click_and_hold().move_by_offset(end - begin, 0).release().perform()

    def turn_wheel(self, x: int, y: int, down: int) -> None:
        ActionChains(self._driver, duration=0).scroll_from_origin(ScrollOrigin.from_viewport(x, y), 0, down).perform()

    def press(self, *keys: str) -> None:
        ActionChains(self._driver).send_keys(*keys).perform()

    def download(self, selector: str, name: str) -> bytes:
        file = self._downloads / name
        file.unlink(missing_ok=True)
        self.find(selector).click()
        self._await(lambda: file.exists() and file.stat().st_size)
        return file.read_bytes()

    def save_png(self, selector: str, name: str) -> Picture:
        texts = self.texts_drawn_by(lambda: self.download(selector, name))
        script = """
            const image = new Image();
            image.onload = () => arguments[1](countColours(image));
            image.src = 'data:image/png;base64,' + arguments[0]"""
        png = base64.b64encode((self._downloads / name).read_bytes()).decode()
        return Picture(Counter(self._driver.execute_async_script(_COUNT_COLOURS + script, png)), texts)

    def print(self, pages: int = 1) -> Picture:
        self.run("")
        return read_pdf(base64.b64decode(self._driver.print_page()), pages)

    def scrolls_sideways(self) -> bool:
        return self.run("return document.documentElement.scrollWidth > document.documentElement.clientWidth")

    def _point_at(self, x: float, y: float) -> ActionChains:
        chain = ActionChains(self._driver, duration=0)
        chain.w3c_actions.pointer_action.move_to_location(round(x), round(y))
        return chain

    def _point_in(self, title: str, x: float, y: float) -> ActionChains:
        script = "arguments[0].scrollIntoView({ block: 'center' }); return arguments[0].getBoundingClientRect().toJSON()"
        box = self.run(script, self.canvas(title))
        return self._point_at(box["x"] + x, box["y"] + y)

    def _await(self, has_happened: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not has_happened():
            assert time.monotonic() < deadline
            time.sleep(0.02)
