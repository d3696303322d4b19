"""Sliders that redraw through a running kernel."""

from __future__ import annotations

import asyncio
import contextlib
import html
import io
import time
import traceback
import uuid
from collections.abc import Callable
from typing import Any

import ipywidgets
from IPython import get_ipython

from ifdlab.widgets._frames import Slider, as_image, render, summary
from ifdlab.widgets._html import Widget

_SETTLE_SECONDS = 0.04  # a stop that is left sooner than this is never drawn
_IDLE_SECONDS = 0.25
_SLOWEST_AHEAD_SECONDS = 0.5  # the kernel cannot answer while it draws ahead
_FARTHEST_AHEAD = 20
_MOST_REMEMBERED = 300

Positions = tuple[int, ...]


class Sliders(ipywidgets.VBox):
    """A column of sliders above the figure or player that they control."""

    _latest: Sliders | None = None  # only the one that was touched last draws ahead

    def __init__(self, draw: Callable[..., Any], sliders: list[Slider], alt: str):  # noqa: ANN204
        self._draw, self._sliders, self._alt = draw, sliders, alt
        self._frames: dict[Positions, str | Widget] = {}
        self._shortcuts: dict[Positions, ipywidgets.HTML] = {}
        self._pending: asyncio.TimerHandle | None = None
        try:
            self._loop: asyncio.AbstractEventLoop | None = asyncio.get_running_loop()
        except RuntimeError:
            self._loop = None
        self._controls = [
            ipywidgets.SelectionSlider(
                options=[(text, i) for i, text in enumerate(slider.readouts)],
                value=slider.start,
                description=slider.label,
                style={"description_width": "initial"},
                layout={"width": "min(95%, 44em)"},
            )
            for slider in sliders
        ]
        # Outside a callback, so that a mistake in draw fails the cell.
        first = self._frame(self._positions())
        # Only an Output runs the player's script.
        played = isinstance(first, Widget)
        self._view = ipywidgets.Output() if played else ipywidgets.HTML()
        self._put(self._markup(first))
        for control in self._controls:
            control.observe(self._moved, names="value")
        super().__init__([*self._controls, self._view])
        self._name = f"ifdlab-{uuid.uuid4().hex}"
        self.add_class(self._name)
        if shell := get_ipython():  # any cell may change what draw reads
            shell.events.register("pre_run_cell", self._forget)
            shell.events.register("post_run_cell", self._forget)

    def _positions(self) -> Positions:
        return tuple(control.value for control in self._controls)

    def _frame(self, positions: Positions) -> str | Widget:
        if positions not in self._frames:
            if len(self._frames) >= _MOST_REMEMBERED:
                self._forget()
            began = time.perf_counter()
            self._frames[positions] = render(self._draw, self._sliders, positions)
            self._seconds = time.perf_counter() - began
        return self._frames[positions]

    def _forget(self, *_: Any) -> None:
        Sliders._latest = None
        self.children = (*self._controls, self._view)
        for shortcut in self._shortcuts.values():
            for widget in (shortcut, shortcut.layout, shortcut.style):
                widget.close()
        self._frames, self._shortcuts = {}, {}

    def _hand_over(self) -> None:
        """Let the browser show remembered pictures without waiting for the kernel.

        Each goes as a style rule that holds while the handles are at its stops.
        """
        for positions, png in self._frames.items():
            if isinstance(png, str) and positions not in self._shortcuts:
                handles = "".join(
                    f':has(> :nth-child({row}) [aria-valuenow="{stop}.0"])'
                    for row, stop in enumerate(positions, start=1)
                )
                picture = f"content: url(data:image/png;base64,{png})"
                self._shortcuts[positions] = ipywidgets.HTML(
                    f"<style>.{self._name}{handles} img {{{picture}}}</style>",
                    layout={"display": "none"},
                )
        self.children = (*self._controls, self._view, *self._shortcuts.values())

    def _markup(self, frame: str | Widget) -> str:
        return frame.data if isinstance(frame, Widget) else as_image(frame, self._alt)

    def _put(self, markup: str) -> None:
        if isinstance(self._view, ipywidgets.HTML):
            self._view.value = markup
        else:
            shown = {"output_type": "display_data", "data": {"text/html": markup}}
            self._view.outputs = (shown | {"metadata": {}},)

    def _moved(self, change: Any) -> None:
        dragged = bool(change.owner._property_lock)  # and not set by a line of code
        if self._loop and dragged:
            # The kernel's own loop, so that no frame is drawn while a cell is running.
            moved = self._controls.index(change.owner)
            self._loop.call_soon_threadsafe(self._follow, moved)
        else:
            self._show()

    def _follow(self, moved: int) -> None:
        Sliders._latest = self

        def settle() -> None:
            self._show()
            self._next(_IDLE_SECONDS, lambda: self._draw_ahead(moved))

        self._next(0 if self._positions() in self._frames else _SETTLE_SECONDS, settle)

    def _next(self, seconds: float, task: Callable[[], None]) -> None:
        """Do this task next, in place of whichever was waiting."""
        if self._pending:
            self._pending.cancel()
        self._pending = asyncio.get_running_loop().call_later(seconds, task)

    def _show(self) -> None:
        positions = self._positions()
        try:
            markup = self._markup(self._frame(positions))
        except Exception:  # raised from a callback, it would reach only the log
            markup = (
                '<pre role="alert" style="line-height:1.3;white-space:pre-wrap;'
                'background:var(--jp-rendermime-error-background)">'
                f"{html.escape(traceback.format_exc())}</pre>"
            )
        if positions == self._positions():  # the slider may have moved on meanwhile
            self._put(markup)

    def _draw_ahead(self, moved: int) -> None:
        self._hand_over()
        if Sliders._latest is not self or self._seconds > _SLOWEST_AHEAD_SECONDS:
            return
        now = self._positions()
        stops = range(len(self._sliders[moved].stops))
        for stop in sorted(stops, key=lambda s: abs(s - now[moved]))[:_FARTHEST_AHEAD]:
            positions = (*now[:moved], stop, *now[moved + 1 :])
            if positions not in self._frames:
                # An error ends the look ahead, and is shown if the slider gets there.
                with (
                    contextlib.suppress(Exception),
                    contextlib.redirect_stdout(io.StringIO()),
                ):
                    self._frame(positions)
                    self._next(0.01, lambda: self._draw_ahead(moved))
                return

    def __repr__(self) -> str:
        return f"<{summary(self._sliders)}>"
