"""Matsumura et al.'s claims about 100 patches: Figures 5 to 7, and the appendix."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from ifdlab.claims._claim import Finding, Row, trend
from ifdlab.claims._foraging_trends import (
    OPTIMALITIES,
    at_both,
    empty_patches,
    in_each,
    trend_in,
)
from ifdlab.foraging import Equilibrium, ForagingModel, arrange_on_ring, ring, torus

GRID_TOTALS = (200, 1000, 2000)
SCORES = ndtri((np.arange(100) + 0.5) / 100)
SHUFFLES = 100
GRIDS = {
    "K": ForagingModel(
        capacity=600 + 100 * SCORES, growth_rate=0.3, total=1000, distance=torus(10)
    ),
    "r": ForagingModel(
        capacity=600, growth_rate=0.3 + 0.05 * SCORES, total=1000, distance=torus(10)
    ),
}


def _shuffled(model: ForagingModel, order: Any) -> Equilibrium:
    changed = {
        name: getattr(model, name)[order] for name in ("capacity", "growth_rate")
    }
    return replace(model, **changed).equilibrium()


@cache
def _averaged(model: ForagingModel) -> Any:
    """Return foragers and intake by quality, averaged over shuffled landscapes."""
    if not model.uncertainty and not model.travel_cost:
        rest = model.equilibrium()  # distance plays no part, so all shuffles agree
        return np.array([rest.abundance, rest.intake])
    rng, total = np.random.default_rng(0), np.zeros((2, 100))
    for _ in range(SHUFFLES):
        rest = _shuffled(model, order := rng.permutation(100))
        total[:, order] += rest.abundance, rest.intake
    return total / SHUFFLES


def _skew(model: ForagingModel) -> float:
    return _averaged(model)[0].std()


def _intake_spread(model: ForagingModel) -> float:
    return _averaged(model)[1].std()


def _unevenness(model: ForagingModel) -> float:
    return 100 * model.equilibrium().proportions.std()


def _at_each_total(measure: Callable, model: ForagingModel, levels: Any) -> Finding:
    cases = {n: replace(model, total=n) for n in GRID_TOTALS}
    trends = {
        n: trend_in(measure, case, "optimality", levels) for n, case in cases.items()
    }
    return in_each("total", trends)


def _crowds_even_out_growth() -> Finding:
    models = [replace(GRIDS["r"], optimality=a) for a in OPTIMALITIES]
    trends = [trend_in(_unevenness, model, "total", GRID_TOTALS) for model in models]
    evidence = "unevenness " + " and ".join(t.evidence for t in trends)
    return Finding(any(t.value == "falls" for t in trends), evidence)


def _runs_come_to_rest(optimality: float) -> Finding:
    models = [
        replace(grid, total=n, optimality=optimality)
        for grid in GRIDS.values()
        for n in GRID_TOTALS
    ]
    stopped = sum(m.simulate(steps=2000, stop_below=0.001).stopped for m in models)
    radii = [model.equilibrium().spectral_radius for model in models]
    return Finding(f"{stopped} of 6", f"spectral radius up to {max(radii):.2f}")


def _ifd_unevenness(model: ForagingModel) -> float:
    return 100 * model.ideal_free().proportions.std()


def _ifd_follows_growth_rate() -> Finding:
    ifds = [replace(GRIDS["r"], total=n).ideal_free().abundance for n in GRID_TOTALS]
    correlation = min(np.corrcoef(foragers, SCORES)[0, 1] for foragers in ifds)
    return Finding(
        bool(correlation > 0.999 and np.min(ifds) > 0), f"correlation {correlation:.5f}"
    )


def _ifd_is_concave_in_capacity() -> bool:
    capacity, concave = GRIDS["K"].capacity, []
    for total in GRID_TOTALS:
        foragers = replace(GRIDS["K"], total=total).ideal_free().abundance
        slopes = np.diff(foragers[foragers > 0]) / np.diff(capacity[foragers > 0])
        concave.append(np.all(slopes > 0) and np.all(np.diff(slopes) < 0))
    return all(concave)


def _neighbours_effect(**changes: Any) -> tuple[float, str]:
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
    return held[0] - held[1], "{:.2f} against {:.2f} foragers".format(*held)


def _rich_neighbours_help() -> Finding:
    gain, evidence = _neighbours_effect(uncertainty=0.5)
    return Finding(gain > 1e-6, evidence)


def _neighbours_matter_under_cost() -> Finding:
    gain, evidence = _neighbours_effect(travel_cost=2)
    return Finding(abs(gain) > 1e-6, evidence)


def _uncertainty_moves_perfect_foragers() -> Finding:
    model = replace(GRIDS["K"], optimality=np.inf, uncertainty=0.5)
    order = np.random.default_rng(0).permutation(100)
    shift = _shuffled(model, order).abundance - model.ideal_free().abundance[order]
    most = np.abs(shift).max()
    return Finding(most > 0.01, f"by up to {most:.2f} foragers in a patch")


def _every_patch_has_a_range() -> bool:
    limits = replace(GRIDS["K"], travel_cost=2).equilibrium_range()
    return bool(np.all(limits.highest > limits.lowest + 1e-6))


def _jointly(measure: Callable) -> Any:
    """Return a measure by uncertainty and by cost, over the caption's range of each."""
    return np.array(
        [
            [
                measure(replace(GRIDS["K"], uncertainty=u, travel_cost=t))
                for t in (0, 1, 2)
            ]
            for u in (0, 0.25, 0.5)
        ]
    )


def _poorest(model: ForagingModel) -> float:
    return _averaged(model)[0, 0]


def _joint_effect() -> bool:
    poorest = _jointly(_poorest)
    return bool(np.all(np.diff(poorest, axis=0) > 0) and np.all(np.diff(poorest) < 0))


def _synergistic() -> Finding:
    added = np.diff(_jointly(_poorest), axis=0)
    free, _, dear = added.sum(axis=0)
    evidence = f"uncertainty adds {free:.1f} foragers at cost 0, {dear:.1f} at cost 2"
    return Finding(bool(np.all(np.diff(added) < 0)), evidence)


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
    grid = GRIDS[by]
    yield (
        "Figure 5",
        f"Unevenness of foragers from optimality 1 to 5 to the IFD ({by} differs)",
        "rises",
        partial(_at_each_total, _unevenness, grid, [*OPTIMALITIES, np.inf]),
    )
    yield (
        "Figure 5",
        f"Spread of intake from optimality 1 to 5 ({by} differs)",
        "falls",
        partial(
            _at_each_total, lambda m: m.equilibrium().intake.std(), grid, OPTIMALITIES
        ),
    )
    for argument, values, of_foragers, of_intake in [
        ("uncertainty", [0, 0.5], "falls", "rises"),
        ("travel_cost", [0, 2], "rises", "falls"),
    ]:
        cause = argument.replace("_", " ")
        for label, measure, word in [
            ("Unevenness of foragers", _skew, of_foragers),
            ("Spread of intake", _intake_spread, of_intake),
        ]:
            compute = partial(at_both, measure, grid, argument, values)
            yield "Figure 6", f"{label} as {cause} grows ({by} differs)", word, compute


_OTHERS: dict[str, list[Row]] = {
    "Figure 5": [
        *[
            (
                f"Runs at optimality {a} that come to rest by the paper's rule",
                "6 of 6",
                partial(_runs_come_to_rest, a),
            )
            for a in OPTIMALITIES
        ],
        (
            "Empty patches at the IFD as foragers multiply (K differs)",
            "falls",
            partial(trend_in, empty_patches, GRIDS["K"], "total", GRID_TOTALS),
        ),
        (
            "Unevenness of the IFD likewise",
            "falls",
            partial(trend_in, _ifd_unevenness, GRIDS["K"], "total", GRID_TOTALS),
        ),
        (
            "Where r differs, the IFD is linear in r (correlation over 0.999) and "
            "fills every patch",
            "yes",
            _ifd_follows_growth_rate,
        ),
        (
            "Where r differs, the foragers grow more even as they multiply",
            "no",
            _crowds_even_out_growth,
        ),
    ],
    "Figure 6": [
        (
            "The IFD share of the poorest patch is exactly 0",
            "yes",
            lambda: GRIDS["K"].ideal_free().proportions[0] == 0,
        ),
        (
            "Under uncertainty, rich neighbours fill a poor patch",
            "yes",
            _rich_neighbours_help,
        ),
        (
            "Under travel cost, a patch's foragers depend on its neighbours",
            "yes",
            _neighbours_matter_under_cost,
        ),
        (
            "Uncertainty changes the distribution of perfect foragers",
            "no",
            _uncertainty_moves_perfect_foragers,
        ),
        (
            "Perfect foragers who pay to travel have a range in every patch",
            "yes",
            _every_patch_has_a_range,
        ),
        (
            "With uncertainty and cost together, foragers are more even than the IFD",
            "yes",
            lambda: _jointly(_skew).max() < GRIDS["K"].ideal_free().abundance.std(),
        ),
        (
            "The poorest patch gains from uncertainty and from cheap travel",
            "yes",
            _joint_effect,
        ),
        ("Those two act synergistically", "yes", _synergistic),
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
            "The IFD is concave in K, even without the appendix's approximation",
            "yes",
            _ifd_is_concave_in_capacity,
        )
    ],
}

ROWS = [
    *[row for by in "Kr" for row in _many_patches(by)],
    *[(source, *row) for source, rows in _OTHERS.items() for row in rows],
]
