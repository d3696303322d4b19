"""What Matsumura, Arlinghaus and Dieckmann (2010) report."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from ifdlab.claims._claim import Finding, Row, claims_from, trend, within
from ifdlab.foraging import Equilibrium, ForagingModel, arrange_on_ring, ring, torus

SCORES = ndtri((np.arange(100) + 0.5) / 100)
SHUFFLES = 100
PAIRS = {
    "K": ForagingModel(capacity=[400, 800], growth_rate=0.3, total=20),
    "r": ForagingModel(capacity=600, growth_rate=[0.2, 0.4], total=20),
}
GRIDS = {
    "K": ForagingModel(
        capacity=600 + 100 * SCORES, growth_rate=0.3, total=1000, distance=torus(10)
    ),
    "r": ForagingModel(
        capacity=600, growth_rate=0.3 + 0.05 * SCORES, total=1000, distance=torus(10)
    ),
}


def _poor_share(model: ForagingModel) -> float:
    return model.equilibrium().proportions[0]


def _excess(model: ForagingModel) -> float:
    return _poor_share(model) - model.ideal_free().proportions[0]


def _disparity(model: ForagingModel) -> float:
    intake = model.equilibrium().intake
    return intake[-1] - intake[0]


def _as(measure: Callable, model: ForagingModel, name: str, values: Any) -> Finding:
    return trend([measure(replace(model, **{name: value})) for value in values])


def _shuffled(model: ForagingModel, order: Any) -> Equilibrium:
    changed = {
        name: getattr(model, name)[order] for name in ("capacity", "growth_rate")
    }
    return replace(model, **changed).equilibrium()


@cache
def _averaged(model: ForagingModel) -> Any:
    """Return foragers and intake by quality, averaged over shuffled landscapes."""
    rng, total = np.random.default_rng(0), np.zeros((2, 100))
    for _ in range(SHUFFLES):
        rest = _shuffled(model, order := rng.permutation(100))
        total[:, order] += rest.abundance, rest.intake
    return total / SHUFFLES


def _skew(model: ForagingModel) -> float:
    return _averaged(model)[0].std()


def _intake_spread(model: ForagingModel) -> float:
    return _averaged(model)[1].std()


def _two_patches(by: str) -> Iterator[tuple[str, str, str, Any]]:
    model = PAIRS[by]
    totals = [20, 30, 40, 50]
    closer: Any
    name, closer = ("capacity", [[400, 800], [500, 700], [550, 650], [600, 600]])
    if by == "r":
        name, closer = "growth_rate", [[0.2, 0.4], [0.25, 0.35], [0.3, 0.3]]
    for source, cause, argument, values, direction in [
        ("Figure 2", "optimality grows", "optimality", [0.2, 1, 5, 20], "falls"),
        ("Figure 3", "foragers go from 20 to 50", "total", totals, "falls"),
        ("Figure 3", "the patches grow alike", name, closer, "falls"),
        ("Figure 4", "uncertainty grows", "uncertainty", [0, 0.3, 0.6, 1], "rises"),
        ("Figure 4", "travel cost grows", "travel_cost", [0, 1, 2, 5], "falls"),
    ]:
        for label, measure in [
            ("Excess in the poor patch", _excess),
            ("Gap in intake", _disparity),
        ]:
            compute = partial(_as, measure, model, argument, values)
            yield source, f"{label} as {cause} ({by} differs)", direction, compute


def _rich_patch_always_pays_more() -> bool:
    models = [replace(m, optimality=a) for m in PAIRS.values() for a in (0.1, 1, 5, 50)]
    return all(_disparity(m) > 0 and _excess(m) > 0 for m in models)


def _crowds_matter_less_for_growth() -> bool:
    drops = {
        by: _disparity(replace(m, total=10)) - _disparity(replace(m, total=40))
        for by, m in PAIRS.items()
    }
    return abs(drops["r"]) < abs(drops["K"])


def _range(cost: float) -> Any:
    limits = replace(PAIRS["K"], travel_cost=cost).equilibrium_range()
    return np.array([limits.lowest[0], limits.highest[0]])


def _antagonistic() -> bool:
    shares = np.array(
        [
            [
                _poor_share(replace(PAIRS["K"], uncertainty=u, travel_cost=t))
                for t in (0, 1, 2, 4)
            ]
            for u in (0, 0.3, 0.6, 0.9)
        ]
    )
    return bool(np.all(np.diff(shares, axis=0) > 0) and np.all(np.diff(shares) < 0))


def _ifd_unevenness(model: ForagingModel) -> float:
    return 100 * model.ideal_free().proportions.std()


def _empty_patches(model: ForagingModel) -> int:
    return int(np.sum(model.ideal_free().abundance == 0))


def _ifd_follows_growth_rate() -> Finding:
    foragers = GRIDS["r"].ideal_free().abundance
    correlation = np.corrcoef(foragers, SCORES)[0, 1]
    return Finding(
        correlation > 0.999 and foragers.min() > 0, f"correlation {correlation:.5f}"
    )


def _rich_neighbours_help(**changes: Any) -> Finding:
    """Put the poorest patch among the four richest, then among the next poorest."""
    held = []
    for neighbours in ([96, 97, 98, 99], [1, 2, 3, 4]):
        others = np.random.default_rng(0).permutation(
            np.setdiff1d(range(1, 100), neighbours)
        )
        order = np.zeros(100, int)
        order[[1, 9, 10, 90]] = neighbours
        order[np.setdiff1d(range(1, 100), [1, 9, 10, 90])] = others
        held.append(_shuffled(replace(GRIDS["K"], **changes), order).abundance[0])
    return Finding(
        held[0] > held[1] + 1e-8, "{:.2f} against {:.2f} foragers".format(*held)
    )


def _joint_effect() -> bool:
    poorest = np.array(
        [
            [
                _averaged(replace(GRIDS["K"], uncertainty=u, travel_cost=t))[0, 0]
                for t in (0, 2)
            ]
            for u in (0, 0.5)
        ]
    )
    return bool(np.all(np.diff(poorest, axis=0) > 0) and np.all(np.diff(poorest) < 0))


def _poorest_on_a_ring(autocorrelation: float) -> float:
    model, rng = (
        replace(GRIDS["K"], distance=ring(100), travel_cost=2),
        np.random.default_rng(0),
    )
    layouts = [
        arrange_on_ring(model.capacity, autocorrelation, rng=rng)
        for _ in range(SHUFFLES)
    ]
    return float(
        np.mean(
            [
                replace(model, capacity=k).equilibrium().abundance[k.argmin()]
                for k in layouts
            ]
        )
    )


def _many_patches(by: str) -> Iterator[tuple[str, str, str, Any]]:
    for source, argument, values, direction in [
        ("Figure 5", "optimality", [1, 5], "rises"),
        ("Figure 6", "uncertainty", [0, 0.5], "falls"),
        ("Figure 6", "travel_cost", [0, 2], "rises"),
    ]:
        cause, opposite = (
            argument.replace("_", " "),
            {"rises": "falls", "falls": "rises"},
        )
        for label, measure, word in [
            ("Unevenness of foragers", _skew, direction),
            ("Spread of intake", _intake_spread, opposite[direction]),
        ]:
            compute = partial(_as, measure, GRIDS[by], argument, values)
            yield source, f"{label} as {cause} grows ({by} differs)", word, compute


_K = PAIRS["K"]
_OTHERS: dict[str, list[Row]] = {
    "Figure 2": [
        (
            "With errors, the poor patch is overfull and pays less",
            "yes",
            _rich_patch_always_pays_more,
        )
    ],
    "Figure 3": [
        (
            "Excess in the poor patch as foragers go from 5 to 15 (K differs)",
            "falls",
            partial(_as, _excess, _K, "total", [5, 10, 15]),
        ),
        (
            "IFD share of the poor patch with 5 foragers",
            "0.000",
            lambda: replace(_K, total=5).ideal_free().proportions[0],
        ),
        (
            "The same with capacities 200 and 1,000",
            "0.000",
            lambda: replace(_K, capacity=[200, 1000]).ideal_free().proportions[0],
        ),
        (
            "At optimality 5 it stays under 1%",
            "yes",
            lambda: _poor_share(replace(_K, total=5, optimality=5)) < 0.01,
        ),
        (
            "At optimality 1 it does",
            "no",
            lambda: _poor_share(replace(_K, total=5)) < 0.01,
        ),
        (
            "Numbers change the gap in intake less when r differs",
            "yes",
            _crowds_matter_less_for_growth,
        ),
    ],
    "Figure 4": [
        (
            "IFD share of the poor patch, from the printed formula for V*",
            "0.134",
            lambda: replace(_K, intake_form="printed").ideal_free().proportions[0],
        ),
        (
            "IFD share of the poor patch",
            "0.134",
            lambda: _K.ideal_free().proportions[0],
        ),
        (
            "Its share with no information",
            "0.5",
            lambda: _poor_share(replace(_K, uncertainty=1)),
        ),
        (
            "Its share under uncertainty, for nearly perfect foragers",
            "0.134",
            lambda: _poor_share(replace(_K, uncertainty=0.5, optimality=1e4)),
        ),
        (
            "Width of perfect foragers' range as cost grows",
            "rises",
            lambda: trend([np.ptp(_range(t)) for t in (0, 0.2, 0.5, 1)]),
        ),
        ("Middle of that range at cost 0.5", "0.134", lambda: _range(0.5).mean()),
        ("Uncertainty and cost always act against each other", "yes", _antagonistic),
    ],
    "Figure 5": [
        (
            "Empty patches at the IFD as foragers multiply (K differs)",
            "falls",
            partial(_as, _empty_patches, GRIDS["K"], "total", [200, 1000, 2000]),
        ),
        (
            "Unevenness of the IFD likewise",
            "falls",
            partial(_as, _ifd_unevenness, GRIDS["K"], "total", [200, 1000, 2000]),
        ),
        (
            "Where r differs, the IFD is linear in r (correlation over 0.999) and "
            "fills every patch",
            "yes",
            _ifd_follows_growth_rate,
        ),
        (
            "Where r differs, the IFD grows more even as foragers multiply",
            "no",
            lambda: (
                _as(_ifd_unevenness, GRIDS["r"], "total", [200, 2000]).value == "falls"
            ),
        ),
    ],
    "Figure 6": [
        (
            "IFD share of the poorest patch",
            "0.000000",
            lambda: GRIDS["K"].ideal_free().proportions[0],
        ),
        (
            "Under uncertainty, rich neighbours fill a poor patch",
            "yes",
            partial(_rich_neighbours_help, uncertainty=0.5),
        ),
        (
            "Under travel cost they do too",
            "yes",
            partial(_rich_neighbours_help, travel_cost=2),
        ),
        ("With neither they do", "no", _rich_neighbours_help),
        (
            "The poorest patch gains from uncertainty and from cheap travel together",
            "yes",
            _joint_effect,
        ),
        (
            "Even with high costs, errors leave foragers more even than the IFD",
            "yes",
            lambda: (
                _skew(replace(GRIDS["K"], travel_cost=10))
                < GRIDS["K"].ideal_free().abundance.std()
            ),
        ),
    ],
    "Figure 7": [
        (
            "Foragers in the poorest patch as autocorrelation grows (our cost: 2)",
            "falls",
            lambda: trend([_poorest_on_a_ring(c) for c in (-0.9, 0, 0.9)]),
        )
    ],
    "Appendix": [
        (
            "With mild foraging, the IFD is proportional to r",
            "yes",
            lambda: within(
                GRIDS["r"].ideal_free(approximate=True).proportions,
                GRIDS["r"].growth_rate / 30,
            ),
        )
    ],
}

# Our own value of each claim that differs, and the cause.
_DIFFERENT = {
    "Excess in the poor patch as foragers go from 5 to 15 (K differs)": (
        "rises",
        "While the IFD leaves the poor patch empty, the excess is that patch's whole "
        "share, which grows with crowding. The paper's direction holds once the "
        "patch is in use.",
    ),
    "Gap in intake as foragers go from 20 to 50 (r differs)": (
        "rises",
        "The gap is the log of the ratio of foragers, over the optimality. Where r "
        "differs the IFD hardly moves, so to approach it is to widen the gap. The "
        "paper calls this effect only less pronounced.",
    ),
    "IFD share of the poor patch, from the printed formula for V*": (
        "0.1937",
        "The printed V* has foragers eat from the stock before it renews. The prose "
        "has them eat after, which gives the caption's value and is our default.",
    ),
    "Where r differs, the IFD grows more even as foragers multiply": (
        "yes",
        "With our default intake it does, by a tenth from 200 to 2,000 foragers. "
        "With the appendix's approximation it does not change.",
    ),
    "Under uncertainty, rich neighbours fill a poor patch": (
        "no",
        "We find a slight effect the other way, probably because rich neighbours "
        "raise what a patch's foragers expect of unknown places. The paper's "
        "direction holds under travel cost.",
    ),
}

_ROWS = [
    *[row for rows in (_two_patches, _many_patches) for by in "Kr" for row in rows(by)],
    *[(source, *row) for source, rows in _OTHERS.items() for row in rows],
]
CLAIMS = [
    claim
    for source, *row in sorted(_ROWS, key=lambda row: (row[0] == "Appendix", row[0]))
    for claim in claims_from(source, [row], _DIFFERENT)
]
