"""One slider's stops, and one drawing turned into a picture."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ifdlab._base.records import Record

_DOTS_PER_INCH = 110


class Slider(Record):
    """The values that one argument of ``draw`` can take."""

    name: str
    stops: list[Any]
    readouts: list[str]
    start: int

    @property
    def label(self) -> str:
        """The argument's name as words."""
        return self.name.replace("_", " ").strip()


def render(
    draw: Callable[..., Any],
    sliders: list[Slider],
    positions: Sequence[int],
    *,
    compact: bool = False,
) -> bytes:
    """Draw the figure at these slider positions and return it as a PNG."""
    arguments = {s.name: s.stops[i] for s, i in zip(sliders, positions, strict=True)}
    try:
        picture = _capture(draw, arguments)
    except Exception as error:
        where = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
        error.add_note(f"This happened while drawing {where}.")
        raise
    if compact:
        picture = picture.quantize(128, method=Image.Quantize.MAXCOVERAGE)
    png = io.BytesIO()
    picture.save(png, "PNG", compress_level=6 if compact else 1)
    return png.getvalue()


def _capture(draw: Callable[..., Any], arguments: dict[str, Any]) -> Image.Image:
    already_open = set(plt.get_fignums())
    # A fresh current figure keeps a bare plt.plot() out of the caller's own figures.
    # It also starts a notebook's backend, whose interactive mode ioff() would undo.
    blank = plt.figure()
    show, plt.show = plt.show, lambda *_, **__: None  # show() would close the figure
    try:
        with plt.ioff():
            returned = draw(**arguments)
        opened = [plt.figure(n) for n in plt.get_fignums() if n not in already_open]
        figure = getattr(returned, "figure", returned)
        if not isinstance(figure, Figure):
            drawn = [each for each in opened if each is not blank or each.axes]
            if len(drawn) != 1:
                raise ValueError(f"draw must make one figure; it made {len(drawn)}.")
            figure = drawn[0]
        figure.set_dpi(_DOTS_PER_INCH)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    finally:
        plt.show = show
        for number in set(plt.get_fignums()) - already_open:
            plt.close(number)
