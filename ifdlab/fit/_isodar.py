"""Fit an isodar: a line through the counts in two habitats."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ifdlab._base import checks
from ifdlab._base.records import Floats
from ifdlab.fit import _observations
from ifdlab.fit._results import IsodarFit

_SIDES = np.array([-1, 1])


def fit_isodar(
    x: Any,
    y: Any,
    method: str = "geometric_mean",
    *,
    through_origin: bool = False,
    level: float = 0.95,
) -> IsodarFit:
    """Fit a line to the numbers in two habitats as the population rises and falls.

    If animals equalise their payoffs, the intercept is the crowd that y's habitat
    holds before x's is used, and the slope compares how crowding hurts in the two.
    The intervals assume independent observations with roughly normal scatter.

    Parameters
    ----------
    x, y : array_like
        The count or density in each habitat at each census; 3 to 5 million of them.
    method : {"geometric_mean", "major_axis", "least_squares"}
        The geometric mean (reduced major axis) treats both counts as noisy, and gives
        the same line whichever is x. So does the major axis, which takes their errors
        to be of one size and so needs both in the same units. Least squares takes x
        as exact.
    through_origin : bool
        Whether to assume that the intercept is 0.
    level : float
        The confidence level of the intervals.

    Returns
    -------
    IsodarFit

    Examples
    --------
    >>> fit = fit_isodar([0, 2, 4, 6], [3, 8, 10, 15], method="least_squares")
    >>> round(fit.slope, 2), round(fit.intercept, 2)
    (1.9, 3.3)
    >>> fit = fit_isodar([1, 2, 4], [2, 4, 8], "major_axis", through_origin=True)
    >>> round(fit.slope, 2)
    2.0
    """
    checks.one_of("method", method, ("geometric_mean", "major_axis", "least_squares"))
    through_origin = checks.flag("through_origin", through_origin)
    level = checks.number("level", level, above=0, below=1)
    across, up = _observations.complete_rows(
        x=_observations.as_numbers("x", x), y=_observations.as_numbers("y", y)
    )
    x, y = _varying_column("x", across), _varying_column("y", up)
    dx, dy = (x, y) if through_origin else (x - x.mean(), y - y.mean())
    freedom = len(x) - (1 if through_origin else 2)
    quantile = special.stdtrit(freedom, (1 + level) / 2)
    size_x, size_y = np.sqrt(dx @ dx), np.sqrt(dy @ dy)
    spread_ratio, cosine = size_y / size_x, np.clip(dx @ dy / size_x / size_y, -1, 1)
    relative_margin = quantile * np.sqrt((1 - cosine**2) / freedom)
    slope_margins = np.full(2, spread_ratio * relative_margin)

    if method == "least_squares":
        slope = cosine * spread_ratio
        slope_interval = slope + _SIDES * slope_margins
    elif abs(cosine) < 1e-12:
        raise ValueError(
            f"x and y are uncorrelated, so the {method.replace('_', '-')} slope has "
            "no sign."
        )
    elif method == "geometric_mean":
        slope = np.sign(cosine) * spread_ratio
        factors = np.hypot(1, relative_margin) + _SIDES * relative_margin
        slope_interval = np.sort(slope * factors)
    else:
        slope, slope_interval = _major_axis(spread_ratio, cosine, relative_margin)
        # A steeper line has a lower intercept, and this interval is lopsided.
        slope_margins = np.abs(slope_interval - slope)[::-1]

    intercept, intercept_margins = 0.0, np.zeros(2)
    if not through_origin:
        intercept = y.mean() - slope * x.mean()
        height_margin = quantile * (y - slope * x).std(ddof=2) / np.sqrt(len(x))
        intercept_margins = np.hypot(height_margin, x.mean() * slope_margins)
    return IsodarFit(
        slope=float(slope),
        intercept=float(intercept),
        slope_interval=slope_interval,
        intercept_interval=intercept + _SIDES * intercept_margins,
        correlation=float(np.corrcoef(x, y)[0, 1]),
        x=x,
        y=y,
    )


def _major_axis(
    spread_ratio: float, cosine: float, relative_margin: float
) -> tuple[float, Floats]:
    """Return the slope of the cloud's long axis, and its limits.

    The limits enclose every direction for which distance along the line and distance
    from it are not significantly correlated.
    """
    excess = (spread_ratio - 1 / spread_ratio) / 2
    elongation = np.hypot(excess, cosine)
    # Two forms of one root, each free of cancellation on its own side.
    slope = (
        (excess + elongation) / cosine if excess > 0 else cosine / (elongation - excess)
    )
    if relative_margin < elongation:
        turn = np.tan(np.arcsin(relative_margin / elongation) / 2)
        if abs(slope) * turn < 1:  # otherwise the limits pass the vertical
            return slope, (slope + _SIDES * turn) / (1 - _SIDES * slope * turn)
    return slope, _SIDES * np.inf


def _varying_column(name: str, table: pd.DataFrame) -> Floats:
    if table.shape[1] != 1 or len(table) < 3:
        raise ValueError(
            f"{name} must be one column with at least 3 complete rows; "
            f"got {table.shape[1]} column(s) and {len(table)} row(s)."
        )
    column = table.to_numpy()[:, 0].copy()
    if np.ptp(column) <= 1e-12 * column.max():
        raise ValueError(f"{name} never varies (it is {column[0]:g}), so no line fits.")
    return column
