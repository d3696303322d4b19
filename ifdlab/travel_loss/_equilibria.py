"""Resting states and invasion. Movement and survival are indexed [from, to]."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifdlab._base.records import Floats
from ifdlab.travel_loss._food_chain import FoodChain

_ROUNDING = 1e-13
_NO_EQUILIBRIUM = (
    "So no equilibrium has the whole chain in every patch, and this method cannot "
    "say what persists or what is evolutionarily stable. simulate() shows the first."
)


class Rest(NamedTuple):
    """The level of everything in each patch."""

    consumers: Floats
    resources: Floats
    predators: Floats
    fitness: Floats


def transport(movement: Floats, survival: Floats) -> Floats:
    """Return the matrix, or stack, that turns abundances into change by travel."""
    leaving = movement.sum(axis=-1)[..., None] * np.eye(len(survival))
    return np.swapaxes(movement * survival, -1, -2) - leaving


def require_positive(what: str, values: Floats, consequence: str) -> None:
    """Raise an error that names the first patch whose value is not positive."""
    if not np.all(values > 0):
        patch = int(np.argmin(values > 0))
        raise ValueError(
            f"The {what} patch {patch} (counting from 0) would be {values[patch]:.4g}, "
            f"which is not positive. {consequence}"
        )


def rest(chain: FoodChain, travel: Floats) -> Rest:
    """Return the equilibrium with every species in every patch (eq. 16)."""
    if chain.tritrophic:
        consumers = _held_by_predators(chain, len(travel))
    else:
        consumers = _held_by_food(chain, travel)
    fitness = -(travel @ consumers) / consumers
    fitness[np.abs(fitness) < _ROUNDING * (np.abs(travel) @ consumers) / consumers] = 0
    return complete(chain, consumers, fitness + 0.0)


def rest_with_fitness(chain: FoodChain, fitness: Floats) -> Rest:
    """Return the equilibrium at which each patch gives this fitness (eqs 10, 11)."""
    if chain.tritrophic:
        return complete(chain, _held_by_predators(chain, len(fitness)), fitness)
    resources = (chain.mortality + fitness) / (chain.conversion * chain.feeding_rate)
    consumers = (
        (1 - resources / chain.capacity) * chain.growth_rate / chain.feeding_rate
    )
    return complete(chain, consumers, fitness)


def complete(chain: FoodChain, consumers: Floats, fitness: Floats) -> Rest:
    """Add the resources and predators, and refuse a state that lacks anything."""
    resources, predators = chain._resources_left(consumers), np.zeros(len(consumers))
    require_positive("consumers in", consumers, _NO_EQUILIBRIUM)
    require_positive("resource in", resources, _NO_EQUILIBRIUM)
    if chain.tritrophic:
        predators = (chain._growth(resources) - fitness) / chain.predation_rate
        require_positive("predators in", predators, _NO_EQUILIBRIUM)
    return Rest(consumers, resources, predators, fitness)


def _held_by_predators(chain: FoodChain, patches: int) -> Floats:
    needed = chain.predator_mortality / (
        chain.predator_conversion * chain.predation_rate
    )
    return np.full(patches, needed)


def _held_by_food(chain: FoodChain, travel: Floats) -> Floats:
    """Use Newton's method, which from above falls straight to the largest solution."""
    births = np.full(
        len(travel), chain.conversion * chain.feeding_rate * chain.capacity
    )
    best = births - chain.mortality
    crowding = births * chain.feeding_rate / chain.growth_rate
    enough = np.max((np.abs(best) + np.abs(travel).sum(axis=1)) / crowding)
    consumers = np.full(len(travel), 2 * enough + 1e-200)
    for _ in range(500):
        slopes = np.diag(2 * crowding * consumers - best) - travel
        try:
            lower = np.linalg.solve(slopes, crowding * consumers**2)
        except np.linalg.LinAlgError:
            break
        dying = lower * crowding < 1e-100 * births
        require_positive("consumers in", np.where(dying, 0, lower), _NO_EQUILIBRIUM)
        if np.allclose(lower, consumers, rtol=1e-10, atol=0):
            return lower
        consumers = lower
    raise ValueError(
        "No equilibrium could be found: the consumers are on the brink of extinction, "
        "or movement and the chain's rates differ too much in size."
    )


def unbeatable_fitness(movement: Floats, survival: Floats, emigration: bool) -> Floats:
    """Return each patch's fitness at the ESS, which the free rates do not affect.

    No mutant can gain if a free trip is a fair bet: the chance of surviving it, times
    an animal's worth where it ends, equals its worth where it starts.
    """
    worth = survival[:, 0].copy() if emigration else 1 / survival[0]
    worth[0] = 1
    return (movement * (worth[:, None] - survival * worth)).sum(axis=1) / worth


def leading_growth(matrices: Floats) -> Floats:
    """Return each matrix's leading eigenvalue; one lost in rounding is exactly 0."""
    if matrices.shape[-1] == 2:
        (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
        growth = (a + d + np.sqrt((a - d) ** 2 + 4 * b * c)) / 2
    else:
        growth = np.linalg.eigvals(matrices).real.max(axis=-1)
    size = np.abs(np.einsum("...ii->...i", matrices)).max(axis=-1)
    return np.where(np.abs(growth) <= _ROUNDING * size, 0.0, growth)


def winner(invasion: Floats, comeback: Floats) -> NDArray[np.str_]:
    """Judge by each side's growth when rare. If one is neutral, the other's decides."""
    first, second = np.sign(invasion), np.sign(comeback)
    return np.select(
        [(first > 0) & (second > 0), first > second, first < second],
        ["both", "invader", "resident"],
        "undecided",
    )
