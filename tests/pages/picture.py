"""A saved or printed picture, as pixels."""

import subprocess
from collections import Counter
from dataclasses import dataclass

# From the light and the dark theme of page.css.
WHITE, BLUE, ORANGE, DARK = "ffffff", "0072b2", "e69f00", "15181c"


@dataclass
class Picture:
    """How many pixels have each colour, and the texts that are in the picture."""

    colours: Counter[str]
    texts: list[str]

    @property
    def background(self) -> str:
        return self.colours.most_common(1)[0][0]


def read_pdf(pdf: bytes, pages: int) -> Picture:
    """Its first pages, as Poppler shows them."""

    def convert(*command: str) -> bytes:
        return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout

    colours: Counter[str] = Counter()
    for page in map(str, range(1, pages + 1)):
        pixels = convert("pdftoppm", "-r", "110", "-f", page, "-l", page, "-").split(b"\n", 3)[3]
        colours.update(pixels.hex(" ", 3).split())
    return Picture(colours, convert("pdftotext", "-", "-").decode().splitlines())
