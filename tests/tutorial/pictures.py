"""Makes the manual's screenshots again: `python -m tests.tutorial.pictures`.

It follows the tutorial in a temporary folder, and photographs the reports on the way.
"""

import contextlib
import io
import shutil
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

from tests.helpers import PLANT
from tests.report.conftest import QUIET
from tests.tutorial.reader import DOCS, follow, run

SCREEN = {"width": 1200, "height": 760}
# Enough for text and flat colours, at a third of the size of a full-colour file.
COLOURS = 96
# Pixels to a point, which makes two pages as wide as the screen.
PAPER_SCALE = 1
PAPER_GAP = 12


def save(picture: Image.Image, name: str) -> None:
    """Writes a small PNG into the docs."""
    small = picture.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
    small.save(DOCS / name, optimize=True)


def open_report(browser: Browser) -> Page:
    """The latest report, in a new tab."""
    page = browser.new_page(viewport=SCREEN, offline=True)
    page.goto(Path("bimcheck-report/report.html").resolve().as_uri())
    return page


def screen(page: Page) -> Image.Image:
    """What the window shows."""
    return Image.open(io.BytesIO(page.screenshot()))


def first_sheet(page: Page) -> Image.Image:
    """The sheet of the worst embedment."""
    page.locator(".first table a").first.click()
    return screen(page)


def paper(page: Page) -> Image.Image:
    """The first and the last printed page, side by side, with the worst of each mark printed."""
    page.click("#print-panel summary")
    page.check("#print-panel input[value=worst]")
    document = pypdfium2.PdfDocument(page.pdf(format="Letter"))
    left, right = (document[i].render(PAPER_SCALE).to_pil() for i in (0, len(document) - 1))
    spread = Image.new("RGB", (left.width + PAPER_GAP + right.width, left.height), "lightgrey")
    spread.paste(left)
    spread.paste(right, (left.width + PAPER_GAP, 0))
    return spread


def make_pictures(browser: Browser) -> None:
    """Writes the tutorial's pictures, and then that of the sample plant."""
    checks = (command for command in follow("tutorial.md") if command.startswith("bimcheck check"))
    next(checks)
    save(screen(open_report(browser)), "tutorial-verdict.png")
    next(checks)
    save(first_sheet(open_report(browser)), "tutorial-sheet.png")
    list(checks)
    save(paper(open_report(browser)), "tutorial-print.png")
    # A copy, so that the report names no folder of this computer.
    plant = shutil.copytree(PLANT, "sample_models/plant")
    run(f"bimcheck check {plant}")
    save(screen(open_report(browser)), "report.png")


if __name__ == "__main__":
    installed = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), sync_playwright() as p:
        make_pictures(p.chromium.launch(executable_path=next(installed, None), args=QUIET))
