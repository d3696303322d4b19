"""The inner loop of the equilibrium: where each patch's leavers go."""

from __future__ import annotations

import math

import numpy as np

from ifdlab._base.jit import kernel, stoppable
from ifdlab._base.records import Floats

_SERIES = tuple(1 / math.factorial(power) for power in range(12, -1, -1))


@stoppable
@kernel(fastmath={"reassoc", "contract"})
def departures(
    intake: Floats, average: Floats, certainty: Floats, cost: Floats, optimality: float
) -> tuple[Floats, Floats]:
    """Return the leavers' shares [from, to], and the log odds of leaving each patch."""
    patches = len(intake)
    shares, odds = np.empty((patches, patches)), np.empty(patches)
    scratch = np.empty(patches, np.int64)
    for i in range(patches):
        row, best = shares[i], -np.inf
        for j in range(patches):
            row[j] = optimality * (
                certainty[i, j] * (intake[j] - average[i]) - cost[i, j]
            )
        staying, row[i] = row[i], -1e300
        for j in range(patches):
            best = row[j] if row[j] > best else best
        exp_below(row, best, scratch)
        total = 0.0
        for j in range(patches):
            total += row[j]
        for j in range(patches):
            row[j] *= 1 / total
        odds[i] = best + np.log(total) - staying
    return shares, odds


@kernel(fastmath={"contract"})
def exp_below(values: Floats, top: float, scratch: np.ndarray) -> None:
    """Replace each value by exp(value - top), or by 0 below 1e-300.

    The library's exp takes one number at a time, and was most of the cost. This one,
    a power of two times a short series, compiles to vector instructions.
    """
    for j in range(len(values)):
        x = values[j] - top
        x = x if x > -700 else -700.0
        twos = np.floor(x * (1 / np.log(2)) + 0.5)
        rest, series = x - twos * np.log(2), 0.0
        for coefficient in _SERIES:
            series = series * rest + coefficient
        values[j] = series if x > -690 else 0.0
        scratch[j] = np.int64(np.int32(twos) + 1023) << 52  # the bits of 2 ** twos
    powers = scratch.view(np.float64)
    for j in range(len(values)):
        values[j] *= powers[j]
