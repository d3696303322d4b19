"""Sliders over frames drawn in advance, as HTML that needs no kernel or network."""

from __future__ import annotations

import base64
import itertools
import json
import math
from collections.abc import Callable
from html import escape
from importlib.resources import files
from typing import Any

from IPython.display import HTML

from ifdlab._base import checks
from ifdlab.widgets._frames import Slider, render

_MOST_FRAMES = 200


def page(draw: Callable[..., Any], sliders: list[Slider], alt: str) -> HTML:
    """Return the sliders with a frame for every combination of their stops."""
    lengths = [len(slider.stops) for slider in sliders]
    checks.within_limit(
        "the number of frames",
        math.prod(lengths),
        _MOST_FRAMES,
        "Give the sliders fewer values.",
    )
    frames = {}
    for positions in itertools.product(*map(range, lengths)):
        png = render(draw, sliders, positions, compact=True)
        frames[",".join(map(str, positions))] = base64.b64encode(png).decode()
    first = frames[",".join(str(slider.start) for slider in sliders)]
    assets = files(__package__) / "assets"
    return HTML(
        '<div class="ifdlab-explore tex2jax_ignore mathjax_ignore">'
        f"<style>{(assets / 'sliders.css').read_text()}</style>"
        f"{''.join(map(_control, sliders))}"
        f'<img alt="{escape(alt)}" src="data:image/png;base64,{first}">'
        f'<script type="application/json">{json.dumps(frames)}</script>'
        f"<script>{(assets / 'sliders.js').read_text()}</script>"
        "</div>"
    )


def _control(slider: Slider) -> str:
    label = escape(slider.label)
    return (
        f"<label><span>{label}</span>"
        f'<input type="range" min="0" max="{len(slider.stops) - 1}" '
        f'value="{slider.start}" autocomplete="off" aria-label="{label}" '
        f'data-readouts="{escape(json.dumps(slider.readouts))}">'
        f"<output>{escape(slider.readouts[slider.start])}</output></label>"
    )
