"""The book's own targets: import, sliders, chapters and the build."""

import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from unittest import mock

import nbformat
from nbclient import NotebookClient

from tests.benchmarks.harness import duration, report, seconds

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted(ROOT.glob("book/chapters/*.ipynb"))


def once(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def cold(function):
    with (
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache),
    ):
        return once(function)


def run(*command):
    return lambda: subprocess.run(command, check=True, capture_output=True)


def under(name, elapsed, limit):
    report(name, duration(elapsed), f"under {duration(limit)}", elapsed < limit)


def slowest_redraw(chapter):
    """Run a chapter, and redraw each live slider at every corner of its range."""
    import matplotlib.pyplot as plt

    import ifdlab

    explore, times = ifdlab.explore, []

    def drag(draw, **values):
        widget = explore(draw, **values)
        ends = [(0, len(slider.stops) - 1) for slider in widget._sliders]
        for corner in itertools.product(*ends):
            redraw = partial(widget._picture, corner)
            times.append(statistics.median(once(redraw) for _ in range(5)))

    plt.switch_backend("agg")
    names = {}
    cells = [c for c in nbformat.read(chapter, 4).cells if c.cell_type == "code"]
    with (
        mock.patch.object(ifdlab, "explore", drag),
        mock.patch.object(plt, "show"),
        redirect_stdout(None),
    ):
        for cell in cells:
            exec(cell.source, names)
            plt.close("all")
    return max(times)


def main():
    python = sys.executable
    under(
        "import ifdlab, with Python's start",
        seconds(run(python, "-c", "import ifdlab")),
        0.5,
    )
    under("ifdlab check", seconds(run(python, "-m", "ifdlab", "check")), 60)
    for chapter in CHAPTERS:
        under(f"{chapter.stem}, slowest slider", slowest_redraw(chapter), 0.3)
        client = NotebookClient(nbformat.read(chapter, 4))
        under(f"{chapter.stem}, with a cold cache", cold(client.execute), 60)
    with tempfile.TemporaryDirectory() as output:
        program = shutil.which("jupyter-book", path=Path(python).parent)
        build = run(program, "build", ROOT, "--path-output", output, "--all", "-W")
        under("the whole book, with a cold cache", cold(build), 480)
