"""What DeAngelis et al. (2011) report."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ifdlab.claims._claim import Claim, Finding, Row, claims_from, trend, within
from ifdlab.travel_loss import FoodChain, TravelLossModel

BITROPHIC = FoodChain(
    growth_rate=3,
    capacity=100,
    feeding_rate=[0.005, 0.006],
    conversion=0.5,
    mortality=0.1,
)
CHAIN = replace(
    BITROPHIC,
    predation_rate=[5e-5, 5.5e-5],
    predator_conversion=0.5,
    predator_mortality=[0.003, 0.0075],
)
ALIKE = replace(
    CHAIN, feeding_rate=0.005, predation_rate=5e-5, predator_mortality=0.003
)


def _model(
    back: float = 0.002, loss: float = 0.15, chain: FoodChain = CHAIN
) -> TravelLossModel:
    return TravelLossModel(chain=chain, movement=[[0, 0.01], [back, 0]], loss=loss)


def _optimal(model: TravelLossModel, forced: str = "emigration") -> TravelLossModel:
    return replace(model, movement=model.optimal_movement(forced))


def _three_patches(direct_loss: float = 0.03) -> TravelLossModel:
    loss = np.full((3, 3), 0.01)
    loss[1, 0] = direct_loss
    movement = [[0, 0.01, 0.01], [0.005, 0, 0.004], [0.005, 0, 0]]
    return _optimal(TravelLossModel(chain=ALIKE, movement=movement, loss=loss))


def _survivors(model: TravelLossModel, mutant: Any) -> str:
    """Run the contest itself, so as not to lean on the rule that is being checked."""
    end = model.compete(mutant, times=[1e13], rtol=1e-7)
    alive = tuple(bool(kind.sum() > 0.01) for kind in (end.residents, end.invaders))
    return {(True, False): "resident", (False, True): "invader"}.get(alive, "both")  # type: ignore[arg-type]


def _contest(
    resident: float, invader: float, loss: float = 0.15, chain: FoodChain = CHAIN
) -> str:
    return _survivors(_model(resident, loss, chain), _model(invader).movement)


def _map_follows_the_rule(chain: FoodChain) -> bool:
    rates = _optimal(_model(chain=chain)).movement[1, 0] * np.arange(4, 41) / 20
    resident, invader = np.meshgrid(
        np.arange(-16, 21), np.arange(-16, 21), indexing="ij"
    )
    expected = np.select(
        [resident == invader, resident * invader < 0, abs(resident) < abs(invader)],
        ["undecided", "both", "resident"],
        "invader",
    )
    return np.array_equal(_model(chain=chain).outcome_map(rates).winner, expected)


def _equation_15() -> Finding:
    formula = 0.85 * 0.002 * (0.0075 * 0.5 * 5e-5) / (0.003 * 0.5 * 5.5e-5)
    return within(_model().optimal_movement("immigration")[0, 1], formula)


def _fitness_signs(model: TravelLossModel, forced: str = "emigration") -> str:
    signs = np.sign(_optimal(model, forced).equilibrium().fitness)
    return ", ".join(["zero", "positive", "negative"][int(sign)] for sign in signs)


def _experiment(resident: tuple[float, float], invader: tuple[float, float]) -> str:
    """Scale the two optimal return rates of the three-patch example."""
    model = _three_patches()
    strategies = np.array([model.movement] * 2)
    strategies[:, 1:, 0] *= resident, invader
    return _survivors(replace(model, movement=strategies[0]), strategies[1])


_FIGURE_3: list[Row] = [
    ("Optimal return rate", "0.003740", lambda: _optimal(_model()).movement[1, 0]),
    ("Eq. 15 gives the optimum under forced immigration", "yes", _equation_15),
    *[
        (
            f"{name}: the nearer rate wins, and opposite sides coexist",
            "yes",
            partial(_map_follows_the_rule, chain),
        )
        for name, chain in [("Tritrophic", CHAIN), ("Bitrophic", BITROPHIC)]
    ],
    *[
        (
            f"Bitrophic: left after resident {a} meets invader {b}",
            end,
            partial(_contest, a, b, chain=BITROPHIC),
        )
        for a, b, end in [
            (0.004, 0.007, "invader"),
            (0.007, 0.012, "both"),
            (0.012, 0.02, "resident"),
        ]
    ],
]

_FIGURE_4: list[Row] = [
    (
        f"{panel}: left after resident {a} meets invader {b}",
        end,
        partial(_contest, a, b),
    )
    for panel, a, cases in [
        ("A", 0.0037, {0.0036: "resident", 0.00372: "invader", 0.0038: "both"}),
        ("B", 0.00374, {0.0036: "resident", 0.0039: "resident"}),
        ("C", 0.0038, {0.0037: "both", 0.00377: "invader", 0.0039: "resident"}),
    ]
    for b, end in cases.items()
]

_FIGURE_5: list[Row] = [
    (
        "The optimal return rate as loss grows",
        "falls",
        lambda: trend(
            [_optimal(_model(loss=e)).movement[1, 0] for e in (0, 0.3, 0.6, 0.99)]
        ),
    ),
    *[
        (f"Left at a loss of {loss}", end, partial(_contest, 0.003739, 0.003741, loss))
        for loss, end in [(0.149, "invader"), (0.15, "both"), (0.151, "resident")]
    ],
]

_TEXT: list[Row] = [
    (
        "Returning is optimal even at a loss of 99%",
        "yes",
        lambda: _optimal(_model(loss=0.99)).movement[1, 0] > 0,
    ),
    (
        "Fitness under forced emigration",
        "positive, zero",
        partial(_fitness_signs, _model()),
    ),
    (
        "Fitness under forced immigration",
        "zero, positive",
        partial(_fitness_signs, _model(), "immigration"),
    ),
    ("Fitness with no loss", "zero, zero", partial(_fitness_signs, _model(loss=0))),
    (
        "Dispersal is balanced with no loss",
        "yes",
        lambda: _optimal(_model(loss=0)).equilibrium().balanced,
    ),
    (
        "It is with loss, between identical patches",
        "no",
        lambda: _optimal(_model(chain=ALIKE)).equilibrium().balanced,
    ),
    (
        "With losses 0.03, 0.01 and 0.01, patch 2 is a sink",
        "yes",
        lambda: _three_patches().equilibrium().sinks[1],
    ),
    (
        "With equal losses there is a sink",
        "no",
        lambda: _three_patches(0.01).equilibrium().sinks.any(),
    ),
]

_EXPERIMENTS: list[Row] = [
    (
        "I to III: an invader further from the optimum excludes the resident",
        "no",
        lambda: any(
            _experiment((0.98, 0.98), invader) == "invader"
            for invader in [(0.9, 0.9), (0.9, 0.98), (0.9, 1.1)]
        ),
    ),
    (
        "IV: one rate optimal, the invader's other nearer",
        "invader",
        partial(_experiment, (1, 0.8), (1, 0.9)),
    ),
    (
        "V: one rate optimal, the others on opposite sides",
        "both",
        partial(_experiment, (0.9, 1), (1.1, 1)),
    ),
    (
        "VI: the resident optimal (our run is longer, and decides it)",
        "resident",
        partial(_experiment, (1, 1), (1.1, 0.9)),
    ),
]

_LOST_TERM = (
    "Our copy gives (1 - e12)(1 - e21) m12, which contradicts the same paragraph's "
    "limit of zero at no loss. Eq. 10b gives [1 - (1 - e12)(1 - e21)] m12, as we "
    "find."
)


def _forced_fitness(loss: float) -> float:
    return _optimal(_model(loss=loss)).equilibrium().fitness[0]


CLAIMS = [
    *claims_from("Figure 3", _FIGURE_3),
    *claims_from("Figure 4", _FIGURE_4),
    *claims_from("Figure 5", _FIGURE_5),
    *claims_from("Text", _TEXT),
    Claim(
        source="Text",
        statement="Fitness on the forced patch, by the text's formula with Table 1",
        published="0.007225",
        compute=partial(_forced_fitness, 0.15),
        pinned="0.002775",
        cause=_LOST_TERM,
    ),
    Claim(
        source="Text",
        statement="That fitness as loss grows",
        published="falls",
        compute=lambda: trend([_forced_fitness(loss) for loss in (0, 0.15, 0.5)]),
        pinned="rises",
        cause=_LOST_TERM,
    ),
    *claims_from("Three-patch experiments, on our own example", _EXPERIMENTS),
]
