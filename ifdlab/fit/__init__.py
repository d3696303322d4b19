"""Fit the matching law and isodars to counts of animals.

Lists, arrays and pandas columns all work. Rows with a blank are dropped with a
warning; any other fault in the data is an error that names the row.
:mod:`ifdlab.plots.fit` draws the results.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ifdlab._base import checks
from ifdlab._base.records import Floats, Integers, Record
from ifdlab.fit import _observations, _regression

__all__ = ["IsodarFit", "MatchingFit", "fit_isodar", "fit_matching"]

_LARGEST_DESIGN = 20_000_000
_LARGEST_COUNT = 1e12
_MOST_PATCHES = 200


class MatchingFit(Record):
    """The generalised matching law, n1 / n2 = bias * (Q1 / Q2) ** sensitivity.

    Attributes
    ----------
    sensitivity : float
        1 is input matching, less is undermatching, and 0 is indifference to food.
    interval : ndarray
        The lower and upper confidence limits of the sensitivity.
    bias : float or ndarray
        The preference for the first patch over the second at equal food; 1 is none.
        With more patches, an array: each patch but the last, against the last.
    bias_interval : ndarray
        The limits of the bias, along the last axis.
    dispersion : float or None
        The scatter about the fit over that of animals choosing independently
        (Pearson's statistic per degree of freedom). None if there is no freedom left.
    counts, resources : ndarray
        The rows that were used, [observation, patch].
    """

    sensitivity: float
    interval: Floats
    bias: Any
    bias_interval: Floats
    dispersion: float | None
    counts: Floats
    resources: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return a table of the estimates and their intervals."""
        biases = np.atleast_1d(self.bias)
        names = (
            [f"bias[{i}]" for i in range(len(biases))] if biases.size > 1 else ["bias"]
        )
        return _estimates(
            ["sensitivity", *names],
            [self.sensitivity, *biases],
            np.vstack([self.interval, self.bias_interval]),
        )


class IsodarFit(Record):
    """An isodar: the line y = intercept + slope * x through two habitats' counts.

    Attributes
    ----------
    slope, intercept : float
        The line.
    slope_interval, intercept_interval : ndarray
        Lower and upper confidence limits.
    correlation : float
        Pearson's r. The geometric-mean slope means little when this is near 0.
    x, y : ndarray
        The observations that were used.
    """

    slope: float
    intercept: float
    slope_interval: Floats
    intercept_interval: Floats
    correlation: float
    x: Floats
    y: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return a table of the estimates and their intervals."""
        return _estimates(
            ["slope", "intercept"],
            [self.slope, self.intercept],
            np.vstack([self.slope_interval, self.intercept_interval]),
        )


def _estimates(names: list[str], values: list[float], limits: Floats) -> pd.DataFrame:
    columns = {"estimate": values, "low": limits[:, 0], "high": limits[:, 1]}
    return pd.DataFrame(columns, index=pd.Index(names, name="parameter"))


def fit_matching(
    counts: Any,
    resources: Any,
    *,
    groups: Any = None,
    method: str = "multinomial",
    level: float = 0.95,
) -> MatchingFit:
    """Fit the generalised matching law to two or more patches.

    A patch's expected share is proportional to its bias times its resources to the
    power of the sensitivity. The interval comes from the scatter between groups (a
    bias-reduced sandwich estimate), so it allows for overdispersion. For the
    multinomial method it is never narrower than independent animals would give.

    Parameters
    ----------
    counts : array_like or DataFrame
        Animals, [observation, patch]. Zeros are data; a row of nothing but zeros says
        nothing about shares and is not used. At most 200 patches, and
        observations x patches x patches at most 20 million.
    resources : array_like or DataFrame
        Food supplied, in the same shape and order. Above 0.
    groups : array_like, optional
        A label for each row. Rows that share one, such as repeated scans of one
        flock, are not taken as independent. By default each row stands alone.
    method : {"multinomial", "log_ratio"}
        Maximum likelihood, or the textbook regression of log ratios. That one cannot
        use zeros and, without groups, has the ordinary least-squares interval.
    level : float
        The confidence level of the intervals.

    Returns
    -------
    MatchingFit

    Examples
    --------
    >>> counts = [[7, 13], [11, 9], [13, 7], [15, 5], [5, 15]]
    >>> food = [[1, 2], [1, 1], [2, 1], [4, 1], [1, 4]]
    >>> fit = fit_matching(counts, food)
    >>> round(fit.sensitivity, 2), fit.interval.round(2)
    (0.82, array([0.36, 1.27]))
    """
    checks.one_of("method", method, ("multinomial", "log_ratio"))
    level = checks.number("level", level, above=0, below=1)
    tables = {
        "counts": _observations.as_numbers("counts", counts, zero_allowed=True),
        "resources": _observations.as_numbers(
            "resources", resources, zero_allowed=False
        ),
    }
    _check_shapes(tables["counts"].shape, tables["resources"].shape)
    if groups is not None:
        tables["groups"] = _observations.as_table("groups", groups)
    counted, supplied, *labels = _observations.complete_rows(**tables)
    seen = np.flatnonzero(counted.to_numpy().any(axis=1))
    animals, food = counted.to_numpy()[seen], supplied.to_numpy()[seen]
    checks.within_limit("the largest of counts", animals.max(initial=0), _LARGEST_COUNT)
    design = _matching_design(animals, food)
    group_numbers = _number_groups(labels[0].iloc[seen]) if labels else None

    if method == "multinomial":
        fit = _regression.multinomial(design, animals)
    else:
        _refuse_zeros(counted.iloc[seen])
        fit = _regression.log_ratio(design, animals)
    expected = animals.sum(axis=1, keepdims=True) * special.softmax(
        design @ fit.estimate, axis=1
    )
    pearson = ((animals - expected) ** 2 / np.maximum(expected, 1e-200)).sum()
    margins = _margins(fit, method, group_numbers, level)
    limits = fit.estimate[:, None] + np.outer(margins, [-1, 1])
    with np.errstate(over="ignore"):
        bias, bias_limits = np.exp(fit.estimate[1:]), np.exp(limits[1:])
    return MatchingFit(
        sensitivity=float(fit.estimate[0]),
        interval=limits[0],
        bias=bias if len(bias) > 1 else float(bias[0]),
        bias_interval=bias_limits if len(bias) > 1 else bias_limits[0],
        dispersion=float(pearson / fit.freedom) if fit.freedom else None,
        counts=animals,
        resources=food,
    )


def _check_shapes(counts: tuple[int, int], resources: tuple[int, int]) -> None:
    observations, patches = counts
    if patches < 2 or resources != counts:
        raise ValueError(
            "counts and resources must have the same shape, with a row for each "
            "observation and a column for each of two or more patches; "
            f"got {counts} and {resources}."
        )
    checks.within_limit("the number of patches (columns)", patches, _MOST_PATCHES)
    checks.within_limit(
        "observations x patches x patches", observations * patches**2, _LARGEST_DESIGN
    )
    if patches > observations > 1:
        warnings.warn(
            f"counts was read as {observations} observations of {patches} patches. "
            "If it is the other way round, transpose it and resources.",
            stacklevel=3,
        )


def _matching_design(animals: Floats, food: Floats) -> Floats:
    """Return log food and a marker for each patch but the last, if a fit can exist."""
    observations, patches = animals.shape
    if observations < 2:
        raise ValueError(
            f"counts needs at least 2 complete rows with animals; got {observations}."
        )
    if len(unused := np.flatnonzero(~animals.any(axis=0))):
        raise ValueError(
            f"counts is 0 throughout column {unused[0]} (counting from 0), so that "
            "patch's bias has no finite estimate. Leave the patch out."
        )
    log_ratios = np.log(food / food[:, -1:])
    if np.ptp(log_ratios, axis=0).max() < 1e-5:
        raise ValueError(
            "The ratio of resources never varies, so sensitivity cannot be told from "
            "bias. Add observations at another ratio."
        )
    markers = np.broadcast_to(np.eye(patches)[:, :-1], (*animals.shape, patches - 1))
    return np.concatenate([log_ratios[..., None], markers], axis=2)


def _number_groups(labels: pd.DataFrame) -> Integers:
    return pd.MultiIndex.from_frame(labels).factorize()[0].astype(np.int64)


def _refuse_zeros(counts: pd.DataFrame) -> None:
    if len(zeros := np.argwhere(counts.to_numpy() == 0)):
        raise ValueError(
            f"counts has 0 {_observations.locate(counts, *zeros[0])}, and a log ratio "
            "cannot use it. Use method='multinomial', for which zeros are data."
        )


def _margins(
    fit: _regression.Regression, method: str, groups: Integers | None, level: float
) -> Floats:
    floor = _regression.plain_margins(fit, level) * (method == "multinomial")
    if groups is not None or method == "multinomial":
        each_row = np.arange(len(fit.design))
        robust = _regression.robust_margins(
            fit, each_row if groups is None else groups, level
        )
        if robust is not None:
            return np.maximum(robust, floor)
    if groups is not None:
        raise ValueError(
            f"groups names {groups.max() + 1} group(s), too few for an interval: "
            "without any one of them, the resource ratio must still vary. With a "
            "single flock, let each feeding trial be a group."
        )
    if fit.freedom:
        scatter = np.sqrt((fit.residuals**2).sum() / fit.freedom)
        return np.maximum(
            scatter * _regression.plain_margins(fit, level, fit.freedom), floor
        )
    if method == "log_ratio":
        raise ValueError("method='log_ratio' needs at least 3 rows of counts; got 2.")
    warnings.warn(
        "Two rows cannot show overdispersion, so the interval assumes that animals "
        "choose independently. It may be too narrow.",
        stacklevel=3,
    )
    return floor


def fit_isodar(
    x: Any, y: Any, method: str = "geometric_mean", *, level: float = 0.95
) -> IsodarFit:
    """Fit a line to the numbers in two habitats as the population rises and falls.

    If animals equalise their payoffs, the intercept is the crowd that y's habitat
    holds before x's is used, and the slope compares how crowding hurts in the two.
    The intervals assume independent observations with roughly normal scatter.

    Parameters
    ----------
    x, y : array_like
        The count or density in each habitat at each census; 3 to 5 million of them.
    method : {"geometric_mean", "least_squares"}
        The geometric mean (reduced major axis) treats both counts as noisy, and gives
        the same line whichever is x. Least squares takes x as exact.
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
    """
    checks.one_of("method", method, ("geometric_mean", "least_squares"))
    level = checks.number("level", level, above=0, below=1)
    across, up = _observations.complete_rows(
        x=_observations.as_numbers("x", x, zero_allowed=True),
        y=_observations.as_numbers("y", y, zero_allowed=True),
    )
    x, y = _varying_column("x", across), _varying_column("y", up)
    correlation = float(np.corrcoef(x, y)[0, 1])
    spread_ratio, freedom = y.std() / x.std(), len(x) - 2
    quantile = special.stdtrit(freedom, (1 + level) / 2)
    relative_margin = quantile * np.sqrt((1 - correlation**2) / freedom)
    slope_margin = spread_ratio * relative_margin
    sides = np.array([-1, 1])

    if method == "least_squares":
        slope = correlation * spread_ratio
        slope_interval = slope + sides * slope_margin
    elif abs(correlation) < 1e-12:
        raise ValueError(
            "x and y are uncorrelated, so the geometric-mean slope has no sign."
        )
    else:
        slope = np.sign(correlation) * spread_ratio
        factors = np.hypot(1, relative_margin) + sides * relative_margin
        slope_interval = np.sort(slope * factors)
    intercept = y.mean() - slope * x.mean()
    height_margin = quantile * (y - slope * x).std(ddof=2) / np.sqrt(len(x))
    intercept_margin = np.hypot(height_margin, x.mean() * slope_margin)
    return IsodarFit(
        slope=float(slope),
        intercept=float(intercept),
        slope_interval=slope_interval,
        intercept_interval=intercept + sides * intercept_margin,
        correlation=correlation,
        x=x,
        y=y,
    )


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
