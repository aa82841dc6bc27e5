"""The figures of the theory pages: the report's own pictures of the cases in models.py."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from playwright.sync_api import sync_playwright

from manual.models import audit_cases


class Panel(NamedTuple):
    """One picture of the sheet of the embedment with this mark."""

    mark: str
    picture: str
    title: str
    # Selects the shapes that are left out, as they belong to another rule.
    hidden: str = ".wedge"


FIGURES = {
    "hef": [
        Panel("flush", "section", "Studs on a flush plate"),
        Panel("grouted", "section", "Bolts through a grouted plate"),
    ],
    "joints": [
        Panel("merged", "plan", 'joints = "auto"'),
        Panel("jointed", "plan", 'joints = "edge"'),
    ],
    "corner": [Panel("corner", "plan", "Plan"), Panel("corner", "section", "Section")],
    "openings": [Panel("opening", "plan", "An opening"), Panel("hole", "plan", "A small hole")],
    "thickness": [Panel("thinner", "section", "A member that thins towards its edge")],
    "projected-area": [
        Panel("group", "plan", "Four anchors"),
        Panel("triangle", "plan", "Three anchors"),
    ],
    "three-edges": [Panel("three-edges", "plan", "The end of a wall")],
    "shear-rows": [
        Panel("front-row", "plan", 'Bolts, with shear_row = "front"', hidden=".cone"),
        Panel("welded-rows", "plan", "Welded studs", hidden=".cone"),
    ],
    "skew-and-curved": [
        Panel("skew", "plan", "A skew edge", hidden=""),
        Panel("round", "plan", "A round pier", hidden=""),
    ],
    "neighbours-tension": [Panel("A", "plan", "A, beside B"), Panel("B", "plan", "B, beside A")],
    "neighbours-shear": [
        Panel("C", "plan", "C, beside D", hidden=".cone"),
        Panel("D", "plan", "D, beside C", hidden=".cone"),
    ],
    "flexible-plate": [
        Panel("flexible", "deflection", "Deflection"),
        Panel("flexible", "profile", "Section S–S′"),
    ],
    "reinforcement": [
        Panel("caged", "plan", "Plan", hidden=".wedge, .letter"),
        Panel("caged", "section", "Section", hidden=".letter"),
    ],
}

# In pixels.
_GAP = 16
_TITLE_HEIGHT = 26

# Gives a picture's size and shapes. Each shape carries its look, as a figure has no style sheet.
_PICTURE = """async ([mark, picture, , hidden]) => {
  const row = [...rows].find((each) => each.querySelector("a").textContent.split("@")[0] === mark);
  const svg = (await openSheet(row)).querySelector(`[data-picture="${picture}"] svg`);
  if (hidden) svg.querySelectorAll(hidden).forEach((shape) => shape.remove());
  // The arrow to an edge that is out of the picture only distracts.
  for (const label of svg.querySelectorAll("text")) {
    if (!label.textContent.endsWith("to the edge")) continue;
    label.previousElementSibling.remove();
    label.remove();
  }
  const copy = svg.cloneNode(true);
  const shapes = svg.querySelectorAll("*");
  const names = ["fill", "fill-rule", "stroke", "stroke-width", "stroke-dasharray",
    "stroke-linecap", "stroke-linejoin", "paint-order", "font-size", "font-style", "font-weight",
    "text-anchor"];
  const outer = getComputedStyle(svg);
  const look = (style, name) => `${name}:${style.getPropertyValue(name)}`;
  copy.querySelectorAll("*").forEach((shape, index) => {
    const style = getComputedStyle(shapes[index]);
    const own = names.filter((name) => look(style, name) !== look(outer, name));
    shape.removeAttribute("class");
    shape.setAttribute("style", own.map((name) => look(style, name)).join(";"));
  });
  const { width, height } = svg.viewBox.baseVal;
  return { width, height, shapes: copy.innerHTML.replaceAll("&nbsp;", "&#160;") };
}"""


def write_figures(folder: Path) -> None:
    """Audits the cases, opens their report in Chromium, and saves each figure as an SVG file."""
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        audit_cases(Path(name)).write(Path(name, "report"))
        browser = playwright.chromium.launch(
            # With none installed, Playwright takes its own.
            executable_path=shutil.which("chromium") or shutil.which("google-chrome"),
            args=["--disable-background-networking", "--disable-component-update"],
        )
        page = browser.new_page()
        page.goto(Path(name, "report", "report.html").as_uri())
        for figure, panels in FIGURES.items():
            pictures = [page.evaluate(_PICTURE, list(each)) for each in panels]
            text = _side_by_side(panels, pictures)
            (folder / f"{figure}.svg").write_text(text, encoding="utf-8", newline="\n")


def _side_by_side(panels: Sequence[Panel], pictures: Sequence[dict[str, Any]]) -> str:
    """An SVG file with the pictures in a row, each under its title."""
    parts = []
    left = 0
    for panel, picture in zip(panels, pictures, strict=True):
        size = f'width="{picture["width"]}" height="{picture["height"]}"'
        parts += [
            f'<text x="{left + 4}" y="18" font-size="16">{escape(panel.title)}</text>',
            f'<svg x="{left}" y="{_TITLE_HEIGHT}" {size}>{picture["shapes"]}',
            f'<rect {size} fill="none" stroke="#d5dae1"/></svg>',
        ]
        left += picture["width"] + _GAP
    width = left - _GAP
    height = _TITLE_HEIGHT + max(picture["height"] for picture in pictures)
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Arial, sans-serif" fill-rule="evenodd">'
    )
    backdrop = '<rect width="100%" height="100%" fill="#fff"/>'
    return "\n".join([opening, backdrop, *parts, "</svg>\n"])
