"""What Cressman and Křivan (2006) report."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ifdlab import ideal_free_distribution
from ifdlab.claims._claim import Claim, Finding, Row, claims_from, trend, within
from ifdlab.migration import (
    Conspecific,
    Constant,
    Ideal,
    MigrationModel,
    Myopic,
    Proportional,
    Replicator,
    ess_test,
)
from ifdlab.payoffs import Logistic

PAYOFF = Logistic(growth_rate=[1, 0.8, 0.6], capacity=[10, 9, 8])
IDEAL = MigrationModel(payoff=PAYOFF, total=10, rule=Ideal())
MYOPIC = replace(IDEAL, rule=Myopic())
PROPORTIONAL = replace(IDEAL, rule=Proportional(rate=0.5))
SUBOPTIMAL = replace(PROPORTIONAL, randomness=0.2)
PANELS = {"A": IDEAL, "B": MYOPIC, "C": PROPORTIONAL, "D": SUBOPTIMAL}
SPREAD = [0.1, 0.2, 0.7]


def _ifd(total: float = 10) -> Any:
    return ideal_free_distribution(PAYOFF, total).proportions


def _share(patch: int) -> float:
    return _ifd()[patch]


def _equation_3() -> Finding:
    (r1, r2, r3), (k1, k2, k3), m = PAYOFF.growth_rate, PAYOFF.capacity, 10
    numerators = [
        k1 * (k3 * r2 * (r1 - r3) + (m * r2 + k2 * (r1 - r2)) * r3),
        k2 * (k3 * r1 * (r2 - r3) + (m * r1 + k1 * (r2 - r1)) * r3),
        k3 * (k1 * r2 * (r3 - r1) + (m * r2 + k2 * (r3 - r2)) * r1),
    ]
    divisor = m * (k3 * r1 * r2 + k2 * r1 * r3 + k1 * r2 * r3)
    return within(np.array(numerators) / divisor, _ifd())


def _arrives(model: MigrationModel, time: float, starts: Any = None) -> Finding:
    starts = np.eye(3) if starts is None else [starts]
    return within(
        [model.simulate(start, [time]).proportions[0] for start in starts], _ifd()
    )


def _better_patches_lose_fewer(model: MigrationModel) -> bool:
    path = model.simulate([0, 1, 0], np.linspace(0.01, 5, 200))
    better = path.payoffs[:, :, None] > path.payoffs[:, None] + 1e-9
    extra = (path.emigration[:, :, None] - path.emigration[:, None])[better]
    return bool(better.any() and extra.max() <= 1e-12 and extra.min() < 0)


def _fuller_patches_lose_fewer(model: MigrationModel) -> bool:
    rest = model.equilibrium()
    return bool(rest.emigration.min() > 0 and np.all(np.diff(rest.emigration) > 0))


def _myopic_rates_are_not_unique() -> bool:
    """Send extra animals round the triangle, within what the myopic rule allows."""
    rest = MYOPIC.equilibrium()
    shares, accepts, circuit = (
        rest.proportions,
        3 * rest.matrix,
        np.roll(np.eye(3), 1, 0),
    )
    accepts = accepts + 0.01 * (circuit - circuit.T) / (shares + shares[:, None])
    flows = accepts * shares * (1 - np.eye(3))
    allowed = np.allclose((accepts + accepts.T)[circuit > 0], 1) and flows.min() >= 0
    return bool(allowed and np.allclose(flows.sum(axis=0), flows.sum(axis=1)))


def _rich_share(model: MigrationModel, randomness: list[float]) -> Finding:
    return trend(
        [replace(model, randomness=e).equilibrium().proportions[0] for e in randomness]
    )


def _reaches_capacities(model: MigrationModel, timescales: list[float]) -> Finding:
    ends = [model.grow(SPREAD, [1e4], timescale=t).abundance[0] for t in timescales]
    return within(ends, PAYOFF.capacity, 1e-7)


def _fast_migration_tracks_the_ifd() -> Finding:
    path = replace(IDEAL, total=1).grow(SPREAD, [1, 2, 3, 4], timescale=100)
    return within(path.proportions, [_ifd(total) for total in path.total])


def _fixed_rates_undermatch() -> bool:
    rule = Constant(matrix=0.7 * np.eye(3) + 0.1)
    return replace(IDEAL, rule=rule).equilibrium().proportions[0] < _share(0)


_FIGURE_1: list[Row] = [
    *[
        (f"IFD share of patch {i + 1}", p, partial(_share, i))
        for i, p in enumerate(["0.51", "0.35", "0.14"])
    ],
    ("Eq. 3 gives the IFD", "yes", _equation_3),
    (
        "A: ideal animals reach the IFD in finite time",
        "yes",
        partial(_arrives, IDEAL, 3),
    ),
    (
        "A: at the IFD, the rate of moving to a patch is its share",
        "yes",
        lambda: within(IDEAL.equilibrium().matrix, _ifd()[:, None]),
    ),
    (
        "A: at the population equilibrium, dispersal is balanced",
        "yes",
        lambda: replace(IDEAL, total=27).equilibrium().balanced,
    ),
    ("B: myopic animals reach the IFD", "yes", partial(_arrives, MYOPIC, 20)),
    (
        "B: the matrix where V1 > V2 > V3",
        "yes",
        lambda: within(
            3 * MYOPIC.migration_matrix(SPREAD), [[3, 1, 1], [0, 2, 1], [0, 0, 1]]
        ),
    ),
    ("B: the rates at the IFD are not unique", "yes", _myopic_rates_are_not_unique),
    (
        "C: proportional movers approach the IFD",
        "yes",
        partial(_arrives, PROPORTIONAL, 300),
    ),
    ("C: they are there by time 20", "no", partial(_arrives, PROPORTIONAL, 20)),
    (
        "C: migration ceases at the IFD",
        "yes",
        lambda: within(PROPORTIONAL.equilibrium().emigration, 0),
    ),
    (
        "D: the rich patch's share as randomness grows",
        "falls",
        partial(_rich_share, PROPORTIONAL, [0, 0.01, 0.2, 0.6, 1]),
    ),
    *[
        (
            f"{name}: emigration is no higher from a better patch",
            "yes",
            partial(_better_patches_lose_fewer, model),
        )
        for name, model in PANELS.items()
    ],
    *[
        (
            f"{name}: at the IFD, migration goes on, slowest from the fullest patch",
            "yes",
            partial(_fuller_patches_lose_fewer, PANELS[name]),
        )
        for name in "AB"
    ],
]

_FIGURE_2: list[Row] = [
    (
        "The rich patch's share up to a randomness of 0.2",
        "flat",
        partial(_rich_share, IDEAL, [0, 0.1, 0.2]),
    ),
    (
        "The same for myopic animals",
        "flat",
        partial(_rich_share, MYOPIC, [0, 0.1, 0.2]),
    ),
    (
        "Pure randomness gives an even spread",
        "yes",
        lambda: within(replace(IDEAL, randomness=1).equilibrium().proportions, 1 / 3),
    ),
]

_TEXT: list[Row] = [
    (
        "The IFD is an ESS",
        "yes",
        lambda: all(ess_test(PAYOFF, m).is_ess for m in (1, 4, 10, 27)),
    ),
    ("Fixed, equal rates undermatch", "yes", _fixed_rates_undermatch),
    *[
        (
            f"{rule!r} reaches the IFD if all patches are occupied",
            "yes",
            partial(_arrives, replace(IDEAL, rule=rule), 1e4, SPREAD),
        )
        for rule in (Replicator(rate=0.5), Conspecific(rate=0.5))
    ],
    (
        "The replicator rule finds an empty patch",
        "no",
        lambda: (
            replace(IDEAL, rule=Replicator(rate=1))
            .simulate([0, 0.5, 0.5], [1e4])
            .proportions[0, 0]
            > 0
        ),
    ),
    (
        "With no migration, growth alone leads to the IFD",
        "yes",
        partial(_reaches_capacities, IDEAL, [0]),
    ),
    *[
        (
            f"Eq. 11 leads there at any timescale, for rule {name}",
            "yes",
            partial(_reaches_capacities, PANELS[name], [0.1, 1, 10]),
        )
        for name in "ABC"
    ],
    (
        "Fast migration holds the IFD while the population grows",
        "yes",
        _fast_migration_tracks_the_ifd,
    ),
    (
        "With randomness, a smooth rule undermatches at the population equilibrium",
        "yes",
        lambda: SUBOPTIMAL.grow(SPREAD, [1e4]).proportions[0, 0] < 10 / 27 - 1e-4,
    ),
]

CLAIMS = [
    *claims_from("Figure 1", _FIGURE_1),
    *claims_from("Figure 2", _FIGURE_2),
    Claim(
        source="Figure 2",
        statement="The most randomness that leaves ideal animals at the IFD",
        published="0.2",
        compute=IDEAL.tolerated_randomness,
        pinned="0.4337",
        cause="Eq. 7 gives three times the poorest patch's share. A random rate of "
        "epsilon to each patch, in place of epsilon / 3, would give 0.2034; that the "
        "figure used it is our conjecture.",
    ),
    *claims_from("Text", _TEXT),
]
