"""One slider's stops, and one drawing turned into a picture."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ifdlab._base.records import Record
from ifdlab.widgets._html import Widget

_DOTS_PER_INCH = 120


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


def summary(sliders: list[Slider]) -> str:
    """Return the text that stands for the sliders where they cannot be shown."""
    labels = ", ".join(slider.label for slider in sliders)
    return f"sliders: {labels}. Run this cell to move them."


def as_image(png: str, alt: str) -> str:
    """Return the HTML that shows a picture from :func:`render`."""
    return (
        f'<img style="max-width:100%" alt="{escape(alt)}" '
        f'src="data:image/png;base64,{png}">'
    )


def render(
    draw: Callable[..., Any],
    sliders: list[Slider],
    positions: Sequence[int],
    *,
    compact: bool = False,
) -> str | Widget:
    """Return the frame at these slider positions: a PNG in base 64, or a player."""
    arguments = {s.name: s.stops[i] for s, i in zip(sliders, positions, strict=True)}
    try:
        picture = _capture(draw, arguments)
    except Exception as error:
        where = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
        error.add_note(f"This happened while drawing {where}.")
        raise
    if isinstance(picture, Widget):
        return picture
    if compact:
        picture = picture.quantize(128, method=Image.Quantize.MAXCOVERAGE)
    png = io.BytesIO()
    picture.save(png, "PNG", compress_level=6 if compact else 1)
    return base64.b64encode(png.getvalue()).decode()


def _capture(
    draw: Callable[..., Any], arguments: dict[str, Any]
) -> Image.Image | Widget:
    already_open = set(plt.get_fignums())
    show, plt.show = plt.show, lambda *_, **__: None  # show() would close the figure
    try:
        with plt.ioff():
            blank = plt.figure()  # keeps a bare plt.plot() out of the caller's figures
            returned = draw(**arguments)
            if isinstance(returned, Widget):
                return returned
            figure = getattr(returned, "figure", returned)
            if not isinstance(figure, Figure):
                new = [plt.figure(n) for n in set(plt.get_fignums()) - already_open]
                drawn = [each for each in new if each is not blank or each.axes]
                if len(drawn) != 1:
                    raise ValueError(
                        "draw must make one figure, or return animate(...); "
                        f"it made {len(drawn)} figures."
                    )
                figure = drawn[0]
            figure.set_dpi(_DOTS_PER_INCH)
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    finally:
        plt.show = show
        for number in set(plt.get_fignums()) - already_open:
            plt.close(number)
