"""Sliders for a figure: live in a notebook, pre-rendered in the built book."""

from ifdlab.widgets._explore import explore

__all__ = ["explore"]
