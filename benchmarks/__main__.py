"""Runs the benchmarks and prints a table. Each command is timed in a process of its own."""

import compileall
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import click

from bimcheck.runtime.workers import cores
from bimcheck.support.wording import counted

_SAMPLE_PLANT = Path(__file__).parents[1] / "sample_models" / "plant"
_SHORT_PAIRS = 13
# A shared machine's speed drifts, so the first measure is the median of this many pairs of runs.
_PAIRS = 5
# The cost of bars is a mean of this many.
_BAR_PAIRS = 3


class Row(NamedTuple):
    """One line of the printed table."""

    measure: str
    result: str
    at_most: str = ""
    times: str = ""


class Run(NamedTuple):
    """The wall time and the peak memory of one command."""

    seconds: float
    # Of the largest process.
    gigabytes: float


def timed(*arguments: object) -> Run:
    """Runs Python with these arguments, and measures it. A failure ends the benchmarks."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise click.ClickException(f"{arguments} exited with {process.returncode}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds=time.perf_counter() - start, gigabytes=usage.ru_maxrss * unit / 1e9)


def compile_source() -> None:
    """Writes the bytecode, as installing does. Without it, every process would compile anew."""
    for package in ("bimcheck", "bimcheck_adapters"):
        for folder in import_module(package).__path__:
            compileall.compile_dir(folder, quiet=1)


class Bench:
    """Writes models into a folder and times commands on them. `scale` multiplies every count.

    `made` and `cold` each do their work once for the same arguments.
    """

    def __init__(self, folder: Path, scale: float) -> None:
        self.folder = folder
        self.scale = scale
        self.made = cache(self._made)
        self.cold = cache(self.afresh)

    def _made(self, writer: str, count: int, *more: object, module: str = "plant") -> Path:
        """The folder of a model that this function of a module in benchmarks writes.

        Another process writes it, as a child's peak memory starts at its parent's.
        """
        folder = self.folder / "-".join(map(str, (writer, count, *more)))
        arguments = (max(round(count * self.scale), 20), *more)
        call = f"{writer}(Path({str(folder)!r}), *{arguments!r})"
        timed("-c", f"from benchmarks.{module} import *; {call}")
        return folder

    def audit(self, model: Path) -> Run:
        """Times `bimcheck check`, with whatever earlier runs left in this model's cache."""
        return timed(
            "-m", "bimcheck", "check", model, "--out", f"{model}.out", "--cache", f"{model}.cache"
        )

    def afresh(self, model: Path) -> Run:
        """Times `bimcheck check` with an empty cache and no earlier reports."""
        for suffix in ("out", "cache"):
            shutil.rmtree(f"{model}.{suffix}", ignore_errors=True)
        return self.audit(model)

    def stock(self, model: Path) -> Run:
        """Times ifcopenshell's stock read of a model's files."""
        return timed("-m", "benchmarks.stock", *model.glob("*.ifc"))

    def plant(self, count: int, style: str = "mapped", cases: int = 20, piping: int = 0) -> Path:
        """The folder of a plant with this many embedments, load cases and pieces of piping."""
        return self.made("write_plant", count, style, cases, piping)


def ratio(name: str, run: Run, base: Run, target: str) -> Row:
    """A row that gives one run's time as a multiple of another's."""
    times = f"{run.seconds:.1f} s / {base.seconds:.1f} s"
    return Row(
        measure=name, result=f"{run.seconds / base.seconds:.2f}", at_most=target, times=times
    )


def mean(runs: tuple[Run, ...]) -> Run:
    """The mean time and memory of some runs."""
    return Run._make(map(statistics.fmean, zip(*runs, strict=True)))


def in_browser(report: Path) -> float:
    """Seconds to load the report, search its table and open the last row's sheet."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        start = time.perf_counter()
        page.goto(report.as_uri())
        last = page.evaluate(
            "document.querySelector('#table').tBodies[0].lastElementChild.cells[2].textContent"
        )
        page.fill("#search", last.strip())
        page.click("#table tbody tr:not([hidden]) a")
        page.wait_for_selector("article.sheet")
        return time.perf_counter() - start


def mapped(b: Bench) -> Iterator[Row]:
    """Time, memory, a rerun, the report and scaling, for a plant of mapped shapes."""
    large = b.plant(10_000)
    pairs = [(b.afresh(large), b.stock(large)) for _ in range(_PAIRS)]
    pairs.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
    rows = [ratio("10,000 embedments, mapped / stock read", *pair, "1.0") for pair in pairs]
    yield rows[_PAIRS // 2]
    yield Row(measure="The same, in each pair", result=", ".join(row.result for row in rows))
    cold = pairs[_PAIRS // 2][0]
    yield Row(measure="Peak memory at 10,000", result=f"{cold.gigabytes:.2f} GB", at_most="2 GB")
    yield ratio("Rerun with nothing changed / cold", b.audit(large), cold, "0.15")
    seconds = in_browser(Path(f"{large}.out", "report.html"))
    yield Row(measure="Report at 10,000 in Chromium", result=f"{seconds:.1f} s", at_most="3 s")
    yield ratio("10,000 / 1,000 embedments", cold, b.cold(b.plant(1000)), "12")


def breps(b: Bench) -> Iterator[Row]:
    """A plant in which every stud is a faceted solid, against the stock read."""
    model = b.plant(1000, "tekla")
    yield ratio("1,000 embedments, breps / stock read", b.cold(model), b.stock(model), "0.25")


def remedies(b: Bench) -> Iterator[Row]:
    """The cost of the remedies in the sample plant."""
    command = ("-m", "bimcheck", "check", _SAMPLE_PLANT, "--out", b.folder / "sample", "--no-cache")
    # One of these short runs may be a third quicker than the next, so many are taken in turn.
    pairs = [(timed(*command), timed(*command, "--remedies", "none")) for _ in range(_SHORT_PAIRS)]
    with_remedies, without = map(mean, zip(*pairs, strict=True))
    yield ratio("Sample plant with / without remedies", with_remedies, without, "1.5")


def cases(b: Bench) -> Iterator[Row]:
    """The cost of ten times as many load cases."""
    many = b.cold(b.plant(1000, cases=200))
    few = b.cold(b.plant(1000))
    yield ratio("200 / 20 load cases, 1,000 embedments", many, few, "12")


def piping(b: Bench) -> Iterator[Row]:
    """The cost of elements that have nothing to do with embedments."""
    full = b.cold(b.plant(1000, piping=round(100_000 * b.scale)))
    bare = b.cold(b.plant(1000))
    yield ratio("With / without 100,000 pipes and pumps", full, bare, "")


def bars(b: Bench) -> Iterator[Row]:
    """The cost of attachments and of 100 bars an embedment."""
    plain = b.plant(1000)
    for files, target in ((4, "3"), (1, "")):
        detailed = b.made("write_plant", 1000, "mapped", 20, 0, files)
        runs = [(b.afresh(detailed), b.afresh(plain)) for _ in range(_BAR_PAIRS)]
        name = f"With / without attachments and 100,000 bars in {counted(files, 'file')}"
        yield ratio(name, *map(mean, zip(*runs, strict=True)), target)


def drawings(b: Bench) -> Iterator[Row]:
    """The cost of ten times as many embeds in a drawing."""
    large, small = (b.cold(b.made("write_drawing", count)) for count in (5000, 500))
    yield ratio("Drawing of 5,000 / 500 embeds", large, small, "12")


def reactions(b: Bench) -> Iterator[Row]:
    """The CPU time of reading and matching ten times as many rows of an export."""
    folders = [b.made("write_exports", count, module="reactions") for count in (5000, 500)]
    for program in ("staad", "csi"):
        command = [sys.executable, "-m", "benchmarks.reactions"]
        runs = [json.loads(subprocess.check_output([*command, each, program])) for each in folders]
        large, small = (run["reading"] + run["matching"] for run in runs)
        yield Row(
            measure=f"{runs[0]['rows']:,} / {runs[1]['rows']:,} rows of reactions, {program}",
            result=f"{large / small:.2f}",
            at_most="12",
            times=" / ".join(f"{run['reading']:.2f} + {run['matching']:.2f} s" for run in runs),
        )


def huge(b: Bench) -> Iterator[Row]:
    """Memory and time for 100,000 embedments."""
    run = b.cold(b.plant(100_000))
    yield ratio("100,000 / 10,000 embedments", run, b.cold(b.plant(10_000)), "12")
    yield Row(measure="Peak memory at 100,000", result=f"{run.gigabytes:.1f} GB", at_most="6 GB")


PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    part.__name__: part
    for part in (mapped, breps, remedies, cases, piping, bars, drawings, reactions, huge)
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--scale", default=1.0, help="Multiplies every count, for a quick trial.")
def main(parts: tuple[str, ...], scale: float) -> None:
    """Runs the PARTS named, or all but `huge`."""
    click.echo(
        f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}, scale "
        f"{scale:g}\n"
    )
    click.echo("| Measure | Result | At most | Times |\n|---|---|---|---|")
    compile_source()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), scale)
        for name in parts or [name for name in PARTS if name != "huge"]:
            for row in PARTS[name](bench):
                click.echo(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
