"""One kind of consumer at rest, and its unbeatable rates.

Movement and survival are indexed [from, to]; ``travel`` is what ``transport`` returns.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ifdlab._base.records import Floats

ROUNDING = 1e-13
_LOST_IN_ROUNDING = (
    "No equilibrium could be found to within rounding error: movement and the chain's "
    "rates differ too much in size."
)


class Rates(NamedTuple):
    """A food chain's parameters in each patch; the last three are 0 if bitrophic."""

    growth_rate: Floats
    capacity: Floats
    feeding_rate: Floats
    conversion: Floats
    mortality: Floats
    predation_rate: Floats
    predator_conversion: Floats
    predator_mortality: Floats

    @property
    def tritrophic(self) -> bool:
        """Whether there are predators."""
        return bool(self.predation_rate[0])

    def most_consumers(self) -> Floats:
        """Return the number that predators need, and will hold them to (eq. 16a)."""
        if not self.tritrophic:
            return np.full(len(self.capacity), np.inf)
        gain = self.predator_conversion * self.predation_rate
        return self.predator_mortality / gain

    def resources_left(self, consumers: Floats) -> Floats:
        """Return the resource at rest beside this many consumers (eq. 16b)."""
        eaten = self.feeding_rate * consumers / self.growth_rate
        return self.capacity * np.maximum(1 - eaten, 0)

    def growth(self, resources: Floats) -> Floats:
        """Return the consumers' per-capita growth before predation."""
        return self.conversion * self.feeding_rate * resources - self.mortality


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


def leading_growth(fitness: Floats, travel: Floats) -> Floats:
    """Return the long-run growth of rare travellers; if lost in rounding, exactly 0."""
    matrices = np.diag(fitness) + travel
    if len(fitness) == 2:
        a, b, c, d = (matrices[..., i, j] for i in (0, 1) for j in (0, 1))
        growth = (a + d + np.sqrt((a - d) ** 2 + 4 * b * c)) / 2
    else:
        growth = np.linalg.eigvals(matrices).real.max(axis=-1)
    size = -np.einsum("...ii->...i", travel).min(axis=-1)
    return np.where(np.abs(growth) <= ROUNDING * size, 0.0, growth)


def circuits(travel: Floats) -> list[NDArray[np.bool_]]:
    """Return a mask for each group of patches that can all reach one another."""
    count, group = connected_components(sparse.csr_array(travel), connection="strong")
    return [group == number for number in range(count)]


def rest(rates: Rates, travel: Floats) -> Rest:
    """Return the one equilibrium that no missing species could invade."""
    fitness = rates.growth(rates.capacity)
    consumers, held = np.zeros(len(travel)), _habitable(fitness, travel)
    if held.all():
        consumers = _consumers(rates, travel)
    elif held.any():
        habitat = Rates(*(values[held] for values in rates))
        consumers[held] = _consumers(habitat, travel[np.ix_(held, held)])
    # At rest fitness offsets travel; that is more exact than births less deaths.
    offset = -(travel @ consumers)
    offset[np.abs(offset) <= ROUNDING * (np.abs(travel) @ consumers)] = 0
    np.divide(offset, consumers, out=fitness, where=consumers > 0)
    return complete(rates, consumers, fitness)


def complete(rates: Rates, consumers: Floats, fitness: Floats) -> Rest:
    """Add the resources, and the predators that bring fitness down to this (eq. 16)."""
    resources = rates.resources_left(consumers)
    predators = np.divide(
        np.maximum(rates.growth(resources) - fitness, 0),
        rates.predation_rate,
        out=np.zeros(len(consumers)),
        where=consumers >= rates.most_consumers(),
    )
    return Rest(consumers, resources, predators, fitness)


def _habitable(best: Floats, travel: Floats) -> NDArray[np.bool_]:
    """Find the patches in which rare consumers multiply, and all that those feed."""
    held = best + travel.diagonal() > ROUNDING * best.clip(min=0)
    if held.all():
        return held
    for group in circuits(travel):
        if not held[group].any():
            held[group] = leading_growth(best[group], travel[np.ix_(group, group)]) > 0
    while (reached := ~held & (travel @ held > 0)).any():
        held |= reached
    return held


def _consumers(rates: Rates, travel: Floats) -> Floats:
    """Let the consumers fall to rest from above, with predators wherever they can eat.

    Logistic growth alone would let a resource go negative. Wherever it would, we set it
    to 0 and solve again; that only adds consumers, so such a patch stays bare.
    """
    bare = np.zeros(len(travel), dtype=bool)
    while not bare.all():
        births = rates.conversion * rates.feeding_rate * rates.capacity * ~bare
        best = births - rates.mortality
        crowding = births * rates.feeding_rate / rates.growth_rate
        consumers = _fall_to_rest(best, crowding, rates.most_consumers(), travel)
        overgrazed = ~bare & (rates.resources_left(consumers) == 0)
        if not overgrazed.any():
            return consumers
        bare |= overgrazed
    raise ValueError(_LOST_IN_ROUNDING)


def _fall_to_rest(
    best: Floats, crowding: Floats, most: Floats, travel: Floats
) -> Floats:
    """Use Newton's method, which from above falls straight to the largest solution."""
    hunted = np.isfinite(most)
    consumers = most.copy() if hunted.all() else _too_many(best, crowding, travel)
    for _ in range(1000):
        change = (best - crowding * consumers) * consumers + travel @ consumers
        hunted &= change >= 0
        if hunted.all():
            return consumers
        free = ~hunted
        slopes = (np.diag(2 * crowding * consumers - best) - travel)[free]
        supply = (crowding * consumers**2 + travel @ (consumers * hunted))[free]
        before = consumers[free]
        try:
            consumers[free] = np.linalg.solve(slopes[:, free], supply).clip(0, before)
        except np.linalg.LinAlgError:
            break
        if np.all(before - consumers[free] <= 1e-14 * before):
            return consumers
    raise ValueError(_LOST_IN_ROUNDING)


def _too_many(best: Floats, crowding: Floats, travel: Floats) -> Floats:
    """Return numbers from which the consumers would fall in every patch."""
    # With no births, these would just be kept up by a supply of 1 to every patch.
    shape = np.linalg.solve(
        np.diag(np.abs(best) + crowding) - travel, np.ones(len(best))
    )
    grazed = crowding > 0
    scale = (best + np.abs(best) + crowding)[grazed] / (crowding * shape)[grazed]
    return 2 * scale.max() * shape


def residual(rates: Rates, travel: Floats, state: Rest) -> float:
    """Return the consumers' largest per-capita change, relative to their turnover."""
    growth, hunting = (
        rates.growth(state.resources),
        rates.predation_rate * state.predators,
    )
    change = (growth - hunting) * state.consumers + travel @ state.consumers
    turnover = (growth + 2 * rates.mortality - travel.diagonal()) * state.consumers
    largest = float(np.max(np.abs(change) / np.maximum(turnover, 1e-290)))
    if not largest < 1e-8:
        raise ValueError(_LOST_IN_ROUNDING)
    return largest


def is_stable(rates: Rates, travel: Floats, state: Rest) -> bool:
    """Linearise eq. 8 in the consumers, resources and predators."""
    r, capacity, a, b, _, f, c, predator_mortality = rates
    consumers, resources, predators, fitness = state
    none = np.zeros(len(travel))
    slopes = [
        [fitness, b * a * consumers, -f * consumers],
        [-a * resources, r * (1 - 2 * resources / capacity) - a * consumers, none],
        [c * f * predators, none, c * f * consumers - predator_mortality],
    ]
    species = 3 if rates.tritrophic else 2
    jacobian = np.block(
        [[np.diag(s) for s in row[:species]] for row in slopes[:species]]
    )
    jacobian[: len(travel), : len(travel)] += travel
    return bool(np.linalg.eigvals(jacobian).real.max() < 0)


def unbeatable_fitness(movement: Floats, survival: Floats, emigration: bool) -> Floats:
    """Return each patch's fitness at the ESS, which the free rates do not affect.

    No mutant can gain if a free trip is a fair bet: the chance of surviving it, times
    an animal's worth where it ends, equals its worth where it starts.
    """
    worth = _worth(survival, emigration)
    return (movement * (worth[:, None] - survival * worth)).sum(axis=1) / worth


def _worth(survival: Floats, emigration: bool) -> Floats:
    """Return what an animal in each patch is worth, counted in first-patch animals."""
    return np.append(1, survival[1:, 0] if emigration else 1 / survival[0, 1:])


def consumers_with_fitness(rates: Rates, fitness: Floats) -> Floats:
    """Return the consumers among whom each patch gives this fitness (eqs 10 and 11).

    That is 0 if even an empty patch gives less, and infinite if no crowd is enough.
    """
    resources = (rates.mortality + fitness) / (rates.conversion * rates.feeding_rate)
    fed = (1 - resources / rates.capacity) * rates.growth_rate / rates.feeding_rate
    return np.where(resources < 0, np.inf, fed).clip(0, rates.most_consumers())


def optimal_movement(
    rates: Rates, movement: Floats, survival: Floats, emigration: bool
) -> Floats:
    """Return the movement in which every free trip is a fair bet, or is never made."""
    movement = movement.copy()
    free = movement[1:, 0] if emigration else movement[0, 1:]
    free[:] = 0
    fitness = unbeatable_fitness(movement, survival, emigration)
    consumers = consumers_with_fitness(rates, fitness)
    if not consumers.any():
        raise ValueError(
            "No rates are optimal: the consumers die out whatever they are."
        )
    unknown = "The formula then does not apply, and cannot say whether an ESS exists."
    _refuse(np.isinf(consumers), "consumers in", "infinite in number", unknown, first=0)

    # The free rates must carry off each patch's surplus, or make up its shortfall.
    arriving, worth = movement * survival, _worth(survival, emigration)
    change = arriving.T - np.diag(arriving @ worth / worth)
    surplus = change @ consumers
    surplus[np.abs(surplus) <= ROUNDING * (np.abs(change) @ consumers)] = 0
    trips = surplus[1:] if emigration else -surplus[1:] / survival[0, 1:]
    at_home = consumers[1:] if emigration else consumers[0]
    rate = f"optimal rate {'from' if emigration else 'to'}"
    _refuse(trips < 0, rate, "negative", unknown, first=1)
    hopeless = (
        "Consumers cannot live where that trip starts, so faster is always better."
    )
    _refuse((trips > 0) & (at_home == 0), rate, "infinite", hopeless, first=1)
    np.divide(trips, at_home, out=free, where=trips > 0)
    return movement


def _refuse(
    wrong: NDArray[np.bool_], what: str, fault: str, consequence: str, first: int
) -> None:
    if wrong.any():
        raise ValueError(
            f"The {what} patch {first + wrong.argmax()} (counting from 0) would be "
            f"{fault}. {consequence}"
        )
