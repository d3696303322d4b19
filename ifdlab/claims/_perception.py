"""What Street, Erovenko and Rowell (2018) report.

The *gap* is the share of the animals that would have to move to reach the IFD.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np

from ifdlab.claims._claim import Finding, Row, claims_from, trend, within
from ifdlab.perception import PerceptionModel

PAPER = PerceptionModel(resources=[12, 6], perception_limit=1, growth_rate=1)
TEN = replace(PAPER, resources=[12, 11, 10, 9, 8, 6, 5, 4, 3, 2])
FIGURE_1 = [
    replace(PAPER, perception_limit=p, growth_rate=r)
    for p, r in product([1, 0.01], [1, 2, 3])
]


@cache
def _counts(model: PerceptionModel) -> Any:
    """Return mean counts [after dispersal or breeding, season, patch]."""
    if len(model.resources) == 2:
        exact = model.exact()
        return np.array([exact.after_dispersal, exact.after_breeding])
    run = model.simulate(trials=1000, rng=0)
    return np.mean([run.after_dispersal, run.after_breeding], axis=1)


def _errors(model: PerceptionModel) -> Any:
    counts, food = _counts(model), model.resources
    return np.abs(counts / counts.sum(axis=2, keepdims=True) - food / food.sum())


def _gaps(model: PerceptionModel) -> Any:
    return _errors(model).sum(axis=2) / 2


def _onset(model: PerceptionModel) -> int:
    """Return the first season whose dispersal widens the gap by over 0.02."""
    dispersed, bred = _gaps(replace(model, seasons=7 if model.growth_rate == 1 else 5))
    return int(np.flatnonzero(dispersed[1:] - bred[:-1] > 0.02)[0]) + 2


def _oscillates(model: PerceptionModel) -> bool:
    dispersed, bred = _gaps(model)
    return bool(bred[-2] < dispersed[-1] > bred[-1])


def _enough_growth() -> Finding:
    gaps = [
        _gaps(replace(PAPER, growth_rate=r, seasons=3))[1, -1] for r in (1, 3, 10, 20)
    ]
    return Finding(
        trend(gaps).value == "falls" and gaps[-1] < 0.01, trend(gaps).evidence
    )


def _emerges_sooner() -> Finding:
    parts = []
    for capacity in (None, 100, 600):
        path = (
            replace(PAPER, capacity=capacity, seasons=4).simulate(rng=0, path=True).path
        )
        assert path is not None
        gap = 2 / 3 - path.proportions[path.season_ends[-1, 0] - 1 :, 0]
        parts.append(np.flatnonzero(gap < 0.75 * gap[0])[0] / (len(gap) - 1))
    evidence = "{:.0%} of the season, against {:.0%} and {:.0%}".format(*parts)
    return Finding(parts[0] < min(parts[1:]), evidence)


def _more_patches_prolong() -> Finding:
    few, many = _onset(PAPER), _onset(TEN)
    return Finding(many > few, f"season {many} against {few}")


def _by_ratio(census: int) -> Finding:
    return trend(
        [_gaps(replace(PAPER, resources=[3 * k, 3]))[census, -1] for k in range(2, 7)]
    )


def _random_from(limit: float) -> int:
    """Return the first population in which an evenly spread mover cannot choose."""
    half = np.arange(1000)
    chances = replace(PAPER, perception_limit=limit).choices(
        np.column_stack([half, half])
    )
    return 2 * int(np.argmax(chances[:, 0] == 0.5))


def _continuous_is_seasonal() -> Finding:
    model = replace(PAPER, growth_rate=2)
    counts = replace(model, breeding="continuous").simulate(rng=0).after_breeding[:, -1]
    shares = counts[:, 0] / counts.sum(axis=1)
    mean, margin = shares.mean(), 4 * shares.std() / len(shares) ** 0.5
    low, high = 2 / 3 - _gaps(model)[:, -1]
    evidence = f"{mean:.3f}, against {low:.3f} and {high:.3f}"
    if min(abs(mean - low), abs(mean - high)) < margin:
        return Finding("identical", evidence)
    return Finding("between" if low < mean < high else "outside", evidence)


def _large_populations_settle() -> Finding:
    changes = []
    for moves, rate in product(range(1, 11), range(1, 6)):
        shares = replace(
            PAPER, moves=moves, growth_rate=rate, seasons=50
        ).large_population()
        changes.append(shares.after_dispersal[6] - shares.after_dispersal[-1])
    return within(changes, 0, 1e-4)


def _large_populations_match() -> Finding:
    model = replace(PAPER, growth_rate=2)
    return within(
        2 / 3 - model.large_population().after_breeding[-1, 0],
        _gaps(model)[1, -1],
        1e-3,
    )


_CONTINUOUS = "The continuous share beside the seasonal ones, at r = 2"
_SECTIONS: dict[str, list[Row]] = {
    "The four predictions": [
        (
            "1: the gap after the third breeding falls with growth, to under 0.01 at "
            "r = 20",
            "yes",
            _enough_growth,
        ),
        (
            "2: the fifth dispersal widens the gap and breeding narrows it, in all "
            "six panels",
            "yes",
            lambda: all(map(_oscillates, FIGURE_1)),
        ),
        (
            "3: the fourth breeding closes a quarter of the gap sooner under "
            "exponential growth",
            "yes",
            _emerges_sooner,
        ),
        (
            "4: dispersal first widens the gap by 0.02 later with ten patches than "
            "with two",
            "yes",
            _more_patches_prolong,
        ),
    ],
    "Figures 1 and 2": [
        (
            "The season in which oscillation starts, as r grows (limit 0.01)",
            "falls",
            lambda: trend([_onset(model) for model in FIGURE_1[3:]]),
        ),
        (
            "The final gap as r grows (limit 1)",
            "falls",
            lambda: trend([_gaps(model)[1, -1] for model in FIGURE_1[:3]]),
        ),
        (
            "The population at which moves turn random, as the limit shrinks",
            "rises",
            lambda: trend([_random_from(limit) for limit in (1, 0.1, 0.01)]),
        ),
    ],
    "Figure 3": [
        (
            "The gap after dispersal as the resource ratio grows",
            "rises",
            partial(_by_ratio, 0),
        ),
        ("The gap after breeding likewise", "rises", partial(_by_ratio, 1)),
    ],
    "Figure 4": [
        (
            "Every patch is further from the IFD after dispersal than after breeding "
            "(limit 1)",
            "yes",
            lambda: all(
                np.all(np.diff(_errors(replace(TEN, growth_rate=r))[:, -1], axis=0) < 0)
                for r in (1, 2, 3)
            ),
        ),
        (
            "With ten patches, the final gap as the limit shrinks",
            "falls",
            lambda: trend(
                [_gaps(replace(TEN, perception_limit=p))[0, -1] for p in (1, 0.01)]
            ),
        ),
    ],
    "Figure 5": [(_CONTINUOUS, "identical", _continuous_is_seasonal)],
    "Figure 6": [
        *[
            (
                f"Seasons to reach K = {k}",
                n,
                partial(lambda k: len(_counts(replace(PAPER, capacity=k))[0]), k),
            )
            for k, n in [(100, "6"), (600, "9")]
        ],
        (
            "The gap after breeding, seasons 4 to 9 at K = 600",
            "rises",
            lambda: trend(_gaps(replace(PAPER, capacity=600))[1, 3:]),
        ),
        (
            "The rich patch's share long after growth stops",
            "0.500",
            lambda: 2 / 3 - _gaps(replace(PAPER, capacity=600, seasons=20))[0, -1],
        ),
    ],
    "Large populations": [
        (
            "Shares settle within seven seasons, for m to 10 and r to 5",
            "yes",
            _large_populations_settle,
        ),
        ("They match the individual-based model", "yes", _large_populations_match),
    ],
}

_BETWEEN = {
    _CONTINUOUS: (
        "between",
        "Seasonal breeding has two levels, after dispersal and after breeding. "
        "Continuous breeding settles at (r w + 1/2) / (r + 1), between them.",
    )
}
CLAIMS = [
    claim
    for source, rows in _SECTIONS.items()
    for claim in claims_from(source, rows, _BETWEEN)
]
