"""Plots of the migration model."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import matplotlib.pyplot as plt
import mpltern
import numpy as np
from numpy.typing import ArrayLike

from ifdlab._base import checks
from ifdlab.classic import ideal_free_distribution
from ifdlab.migration import MigrationModel
from ifdlab.plots._style import IFD, OTHERS

__all__ = ["simplex"]

_TIMES = np.append(0, np.geomspace(0.05, 50, 60))
_GRID = np.array([(i, j, 30 - i - j) for i in range(31) for j in range(31 - i)]) / 30


def simplex(
    model: MigrationModel, starts: ArrayLike | None = None, *, ax: Any = None
) -> Any:
    """Draw paths on the triangle of all ways to fill three patches.

    Dotted lines join the distributions at which two patches pay the same. The black dot
    is the IFD, and an open ring ends each path, at time 50.

    Parameters
    ----------
    model : MigrationModel
        With three patches.
    starts : array_like, optional
        A row of proportions for each path; the three corners by default.
    ax : TernaryAxes, optional
        Axes made with ``projection="ternary"``; a new figure by default.

    Examples
    --------
    >>> from ifdlab.migration import Ideal
    >>> from ifdlab.payoffs import InputMatching
    >>> payoff = InputMatching(resources=[3, 2, 1])
    >>> simplex(MigrationModel(payoff=payoff, total=6, rule=Ideal())).name
    'ternary'
    """
    checks.instance("model", model, MigrationModel, "a MigrationModel")
    if model.payoff.patches != 3:
        raise ValueError(f"model must have 3 patches; got {model.payoff.patches}.")
    rows = (
        np.eye(3) if starts is None else checks.array("starts", starts, any_size=True)
    )
    checks.within_limit("the number of starts", rows.size / 3, 1000)
    paths = [_path(model, start) for start in np.atleast_2d(rows)]
    if ax is None:
        ax = plt.figure(figsize=(4.5, 4)).add_subplot(projection="ternary")
    checks.instance(
        "ax", ax, mpltern.ternary.TernaryAxes, 'made with projection="ternary"'
    )

    corners = [2, 0, 1]  # top, left, right
    payoffs = model.payoff(model.total * np.maximum(_GRID, 1e-3))
    for i, j in combinations(range(3), 2):
        lead = payoffs[:, i] - payoffs[:, j]
        if lead.min() < 0 < lead.max():
            style = {"colors": "grey", "linestyles": ":", "linewidths": 1}
            ax.tricontour(*_GRID.T[corners], lead, levels=[0], **style)
    for path in paths:
        ax.plot(*path.T[corners], color=OTHERS[0], lw=1.8, clip_on=False, zorder=3)
        ax.plot(*path[-1:].T[corners], "o", color=OTHERS[0], mfc="none", markersize=9)
    ideal = ideal_free_distribution(model.payoff, model.total).proportions
    ax.plot(*ideal[corners, None], "o", color=IFD, ms=5, zorder=4, label="IFD")
    for axis in (ax.taxis, ax.laxis, ax.raxis):
        axis.set_ticks([])
    for x, y, patch in [(0.5, 1, 3), (0.1, 0, 1), (0.9, 0, 2)]:
        place = {
            "xycoords": ax.transAxes,
            "textcoords": "offset points",
            "ha": "center",
        }
        ax.annotate(f"all in {patch}", (x, y), (0, 5 if y else -14), **place)
    return ax


def _path(model: MigrationModel, start: ArrayLike) -> np.ndarray:
    """Return the proportions along a path, with a point at each of its corners."""
    path = model.simulate(start, _TIMES)
    if len(path.switches):
        path = model.simulate(start, np.union1d(_TIMES, path.switches))
    return path.proportions
