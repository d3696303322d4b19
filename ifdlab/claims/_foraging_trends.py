"""Directions of change in the foraging model, for its claims."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ifdlab.claims._claim import Finding, trend
from ifdlab.foraging import ForagingModel

OPTIMALITIES = (1, 5)  # the two that the paper's figures show


def trend_in(
    measure: Callable, model: ForagingModel, name: str, values: Any
) -> Finding:
    return trend([measure(replace(model, **{name: value})) for value in values])


def in_each(label: str, findings: dict[Any, Finding]) -> Finding:
    """Give the direction that several cases share, or else the direction of each."""
    words = {finding.value for finding in findings.values()}
    each = ", ".join(f"{f.value} at {label} {case}" for case, f in findings.items())
    evidence = (f"{label} {case}: {f.evidence}" for case, f in findings.items())
    return Finding(words.pop() if len(words) == 1 else each, "; ".join(evidence))


def at_both(measure: Callable, model: ForagingModel, name: str, values: Any) -> Finding:
    cases = {a: replace(model, optimality=a) for a in OPTIMALITIES}
    trends = {a: trend_in(measure, case, name, values) for a, case in cases.items()}
    return in_each("optimality", trends)


def empty_patches(model: ForagingModel) -> int:
    return int(np.sum(model.ideal_free().abundance == 0))
