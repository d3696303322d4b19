"""Sliders that redraw through a running kernel."""

from __future__ import annotations

import base64
import html
import traceback
from collections.abc import Callable
from typing import Any

import ipywidgets

from ifdlab.widgets._frames import Slider, render


class Sliders(ipywidgets.VBox):
    """A column of sliders above the figure that they control."""

    def __init__(self, draw: Callable[..., Any], sliders: list[Slider], alt: str):  # noqa: ANN204
        self._draw, self._sliders, self._alt = draw, sliders, alt
        # Outside a callback, so that a mistake in draw fails the cell.
        first = self._picture([slider.start for slider in sliders])
        self._figure = ipywidgets.HTML(first)
        self._controls = [
            ipywidgets.SelectionSlider(
                options=[(text, i) for i, text in enumerate(slider.readouts)],
                value=slider.start,
                description=slider.label,
                style={"description_width": "12em"},
                layout={"width": "min(100%, 44em)"},
            )
            for slider in sliders
        ]
        for control in self._controls:
            control.observe(self._redraw, names="value")
        super().__init__([*self._controls, self._figure])

    def _picture(self, positions: list[int]) -> str:
        png = base64.b64encode(render(self._draw, self._sliders, positions)).decode()
        return (
            f'<img style="max-width:100%" alt="{html.escape(self._alt)}" '
            f'src="data:image/png;base64,{png}">'
        )

    def _redraw(self, _change: Any) -> None:
        try:
            self._figure.value = self._picture([c.value for c in self._controls])
        except Exception:  # raised from a callback, it would reach only the log
            self._figure.value = (
                '<pre role="alert" style="line-height:1.3;white-space:pre-wrap;'
                'background:var(--jp-rendermime-error-background)">'
                f"{html.escape(traceback.format_exc())}</pre>"
            )

    def __repr__(self) -> str:
        labels = ", ".join(slider.label for slider in self._sliders)
        return f"<sliders: {labels}. Run this cell to move them.>"
