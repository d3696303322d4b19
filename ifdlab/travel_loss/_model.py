"""Consumers that must travel between food chains, and may die on the way."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ifdlab._base import checks
from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats, Numbers, Record
from ifdlab.travel_loss import _dynamics, _equilibria
from ifdlab.travel_loss._equilibria import Rest, leading_growth
from ifdlab.travel_loss._food_chain import FoodChain
from ifdlab.travel_loss._results import (
    Contest,
    Equilibrium,
    Outcome,
    OutcomeMap,
    Trajectory,
)

_MOST_PATCHES = 1000
_MOST_RECORDS = 10_000_000
_MOST_MAP_CELLS = 50_000_000
_INVADERS_AT_FIRST = 0.01


class TravelLossModel(Record):
    """DeAngelis et al.'s food chains, linked by consumers that travel at a risk.

    Parameters
    ----------
    chain : FoodChain
        What happens within each patch.
    movement : array_like
        m: the rate at which each resident consumer sets out, indexed ``[from, to]``.
        The diagonal is 0.
    loss : float or array_like
        epsilon: the fraction that die on each trip, at least 0 and below 1. One number,
        or a matrix indexed ``[from, to]``.

    Examples
    --------
    >>> chain = FoodChain(
    ...     growth_rate=3, capacity=100, feeding_rate=[0.005, 0.006], conversion=0.5,
    ...     mortality=0.1, predation_rate=[5e-5, 5.5e-5], predator_conversion=0.5,
    ...     predator_mortality=[0.003, 0.0075],
    ... )
    >>> movement = [[0, 0.01], [0.002, 0]]
    >>> model = TravelLossModel(chain=chain, movement=movement, loss=0.15)
    >>> model.equilibrium().consumers.round(3)
    array([120.   , 272.727])
    >>> best = model.optimal_movement(forced="emigration")
    >>> best.round(6)
    array([[0.     , 0.01   ], [0.00374, 0.     ]])
    >>> model.invasion_fitness(best) > 0, model.outcome(best).winner
    (True, 'invader')
    >>> model.compete([[0, 0.01], [0.006, 0]], times=[1e9]).invaders.round(4)
    array([[ 83.7433, 118.6364]])
    >>> model.outcome_map([0.002, 0.003, 0.006]).winner[0].tolist()
    ['undecided', 'invader', 'both']
    >>> model.simulate(start=[10, 10], times=[1e6]).consumers.round(3)
    array([[120.   , 272.727]])
    """

    chain: FoodChain
    movement: Numbers
    loss: Numbers = 0

    def __post_init__(self) -> None:
        checks.instance("chain", self.chain, FoodChain, "a FoodChain")
        movement = _rates("movement", self.movement)
        checks.within_limit("the number of patches", len(movement), _MOST_PATCHES)
        for name, value in self.chain._values().items():
            if value is not None:
                checks.per_patch(f"the chain's {name}", value, len(movement))
        loss = checks.array("loss", self.loss, at_least=0, below=1)
        self._store(
            movement=movement,
            loss=checks.square("loss", loss, len(movement))
            if loss.ndim
            else float(loss),
        )

    def equilibrium(self) -> Equilibrium:
        """Return the residents' equilibrium with the whole chain in every patch.

        Raises
        ------
        ValueError
            If there is none. The message names the patch that fails.
        """
        travel = self._transport(self.movement)
        rest = _equilibria.rest(self.chain, travel)
        flux = self.movement * rest.consumers[:, None]
        growth = self.chain._growth(rest.resources)
        turnover = growth + 2 * self.chain.mortality + self.movement.sum(axis=1)
        if self.chain.tritrophic:
            growth -= self.chain.predation_rate * rest.predators
        change = growth + travel @ rest.consumers / rest.consumers
        residual = float(np.abs(change / turnover).max())
        if not residual < 1e-8:
            raise ValueError(
                "No equilibrium could be found to within rounding error: movement and "
                "the chain's rates differ too much in size."
            )
        return Equilibrium(
            **rest._asdict(),
            sources=rest.fitness > 0,
            sinks=rest.fitness < 0,
            flux=flux,
            balanced=bool(np.allclose(flux, flux.T, rtol=1e-9, atol=0)),
            residual=residual,
            _model=self,
        )

    def optimal_movement(self, forced: str = "emigration") -> Floats:
        """Return the movement matrix with the free rates at their optimum (eqs 12-17).

        No rare mutant that differs in those rates can grow. With two tritrophic patches
        this is a proven ESS; otherwise that is the paper's conjecture.

        Parameters
        ----------
        forced : {"emigration", "immigration"}
            Whether the rates out of the first patch are fixed, and those into it free,
            or the other way round. Rates between other patches are always fixed.

        Raises
        ------
        ValueError
            If a rate, or the equilibrium that it gives, would not be positive.
        """
        emigration = (
            checks.one_of("forced", forced, ["emigration", "immigration"])
            == "emigration"
        )
        movement, survival = self.movement.copy(), self._survival()
        free = movement[:, 0] if emigration else movement[0]
        free[:] = 0
        fitness = _equilibria.unbeatable_fitness(movement, survival, emigration)
        consumers = _equilibria.rest_with_fitness(self.chain, fitness).consumers
        # The free rates must carry off each patch's surplus, or make up its shortfall.
        surplus = fitness * consumers + self._transport(movement) @ consumers
        rates = (
            surplus / consumers if emigration else -surplus / survival[0] / consumers[0]
        )
        rates[0] = 1
        _equilibria.require_positive(
            f"optimal rate {'from' if emigration else 'to'}",
            rates,
            "The formula then does not apply, and cannot say whether an ESS exists.",
        )
        free[1:] = rates[1:]
        return movement

    def invasion_matrix(self, mutant: ArrayLike) -> Floats:
        """Return A, such that rare mutants x change as dx/dt = A x among the residents.

        Parameters
        ----------
        mutant : array_like
            The mutant's movement matrix.
        """
        fitness = self._rest(self.movement).fitness
        return np.diag(fitness) + self._transport(self._mutant(mutant))

    def invasion_fitness(self, mutant: ArrayLike) -> float:
        """Return a rare mutant's long-run growth rate among the residents.

        At the optimum it is exactly 0 for every mutant, so its sign does not settle
        that contest; :meth:`outcome` does.

        Parameters
        ----------
        mutant : array_like
            The mutant's movement matrix.
        """
        return float(leading_growth(self.invasion_matrix(mutant)))

    def outcome(self, mutant: ArrayLike) -> Outcome:
        """Return who is left in the end, judged by whether each can grow when rare.

        For two tritrophic patches the paper cites a proof that this settles the contest
        from any start. Elsewhere it settles what happens while either kind is rare.

        Parameters
        ----------
        mutant : array_like
            The mutant's movement matrix.
        """
        strategies = np.array([self.movement, self._mutant(mutant)])
        rests, travel = [self._rest(m) for m in strategies], self._transport(strategies)
        growth = [
            leading_growth(np.diag(rests[i].fitness) + travel[1 - i]) for i in (0, 1)
        ]
        winner = str(_equilibria.winner(*growth))
        if winner == "both":
            kinds, resources, predators = self._coexistence(
                strategies, float(np.min(growth))
            )
        else:
            left = int(winner == "invader")
            kinds = np.outer([1 - left, left], rests[left].consumers)
            resources, predators = rests[left].resources, rests[left].predators
        return Outcome(
            winner=winner,
            residents=kinds[0],
            invaders=kinds[1],
            resources=resources,
            predators=predators,
        )

    def outcome_map(self, rates: ArrayLike, *, link: ArrayLike = (1, 0)) -> OutcomeMap:
        """Judge every pair of values of one rate, as resident and as invader.

        Parameters
        ----------
        rates : array_like
            The values to try.
        link : pair of int
            The rate's place in the matrix; the return from the second patch by default.
        """
        values, patches = (
            np.atleast_1d(checks.array("rates", rates, at_least=0)),
            len(self.movement),
        )
        ends = checks.whole_numbers("link", link, at_least=0, below=patches)
        if values.ndim != 1:
            raise ValueError(
                f"rates must be a list of numbers; got shape {values.shape}."
            )
        if ends.shape != (2,) or ends[0] == ends[1]:
            raise ValueError(f"link must be two different patches; got {link!r}.")
        checks.within_limit(
            "(rates x patches) squared", (len(values) * patches) ** 2, _MOST_MAP_CELLS
        )
        strategies = np.tile(self.movement, (len(values), 1, 1))
        strategies[:, ends[0], ends[1]] = values
        travel, growth = self._transport(strategies), np.empty((len(values),) * 2)
        with progress_bar(len(values), "invading") as bar:
            for i, resident in enumerate(travel):
                fitness = _equilibria.rest(self.chain, resident).fitness
                growth[i] = leading_growth(np.diag(fitness) + travel)
                bar.update()
        winner = _equilibria.winner(growth, growth.T)
        return OutcomeMap(rates=values, invasion_fitness=growth, winner=winner)

    def compete(
        self,
        mutant: ArrayLike,
        times: ArrayLike,
        *,
        invaders: ArrayLike | None = None,
        rtol: float = 1e-9,
    ) -> Contest:
        """Add invaders to the residents' equilibrium, and follow both (eq. 9).

        Parameters
        ----------
        mutant : array_like
            The invaders' movement matrix.
        times : array_like
            Increasing times, from 0 up.
        invaders : float or array_like, optional
            Their number in each patch at time 0; by default, 1% of the residents'.
        rtol : float
            The relative error allowed in each step, from 1e-12 to 1e-3.
        """
        strategies, rest = (
            [self.movement, self._mutant(mutant)],
            self._rest(self.movement),
        )
        newcomers = self._levels(
            "invaders", invaders, _INVADERS_AT_FIRST * rest.consumers
        )
        start = np.array([rest.consumers, newcomers]), rest.resources, rest.predators
        times, kinds, resources, predators = self._follow(
            strategies, start, times, rtol
        )
        return Contest(
            times=times,
            residents=kinds[:, 0],
            invaders=kinds[:, 1],
            resources=resources,
            predators=predators,
        )

    def simulate(
        self,
        start: ArrayLike,
        times: ArrayLike,
        *,
        resources: ArrayLike | None = None,
        predators: ArrayLike | None = None,
        rtol: float = 1e-9,
    ) -> Trajectory:
        """Follow the residents alone, from any start (eq. 8).

        Parameters
        ----------
        start : float or array_like
            The consumers in each patch at time 0.
        times : array_like
            Increasing times, from 0 up.
        resources, predators : float or array_like, optional
            Their levels at time 0; by default, the capacity and 1.
        rtol : float
            The relative error allowed in each step, from 1e-12 to 1e-3.
        """
        if predators is not None and not self.chain.tritrophic:
            raise ValueError(
                "predators were given, but the chain has no predation_rate."
            )
        first = (
            checks.per_patch("start", start, len(self.movement), at_least=0)[None],
            self._levels("resources", resources, self.chain.capacity),
            self._levels("predators", predators, float(self.chain.tritrophic)),
        )
        times, kinds, food, hunters = self._follow([self.movement], first, times, rtol)
        return Trajectory(
            times=times, consumers=kinds[:, 0], resources=food, predators=hunters
        )

    def _survival(self) -> Floats:
        return np.ones_like(self.movement) - self.loss

    def _transport(self, movement: Floats) -> Floats:
        return _equilibria.transport(movement, self._survival())

    def _rest(self, movement: Floats) -> Rest:
        return _equilibria.rest(self.chain, self._transport(movement))

    def _mutant(self, mutant: ArrayLike) -> Floats:
        return _rates("mutant", mutant, len(self.movement))

    def _levels(self, name: str, given: ArrayLike | None, default: ArrayLike) -> Floats:
        if given is None:
            return np.full(len(self.movement), default)
        return checks.per_patch(name, given, len(self.movement), at_least=0)

    def _follow(
        self, strategies: Any, start: Any, times: ArrayLike, rtol: float
    ) -> Any:
        times = checks.times(times)
        checks.within_limit(
            "times x patches", len(times) * len(self.movement), _MOST_RECORDS
        )
        rtol = checks.number("rtol", rtol, at_least=1e-12, at_most=1e-3)
        travel = self._transport(np.array(strategies))
        return times, *_dynamics.integrate(self.chain, travel, start, times, rtol)

    def _coexistence(
        self, strategies: Floats, slowest: float
    ) -> tuple[Floats, Floats, Floats]:
        """Use eqs 10 and 11 where they apply; otherwise run the contest to its end."""
        differs = strategies[0] != strategies[1]
        if len(differs) == 2 and differs.sum() == 1:
            fitness = _equilibria.unbeatable_fitness(
                self.movement * ~differs, self._survival(), bool(differs[1, 0])
            )
            rest = _equilibria.rest_with_fitness(self.chain, fitness)
            # Each kind is spread so that its arrivals balance its losses in a patch.
            row = (np.diag(fitness) + self._transport(strategies))[
                :, int(differs[1, 0])
            ]
            spread = np.abs(row[:, ::-1])
            kinds = np.linalg.solve(spread.T, rest.consumers)[:, None] * spread
            return kinds, rest.resources, rest.predators
        horizon = 200 / min(slowest, 1e-3 * np.min(self.chain.mortality))
        end = self.compete(strategies[1], times=[horizon / 2, horizon])
        kinds = np.stack([end.residents, end.invaders], axis=1)
        if not np.allclose(kinds[0], kinds[1], rtol=1e-5, atol=0):
            raise ValueError(
                "Each of mutant and resident can invade the other, but together they "
                "do not settle. Use compete() to see what they do."
            )
        return kinds[1], end.resources[1], end.predators[1]

    def _is_stable(self, rest: Equilibrium) -> bool:
        """Linearise eq. 8 in the consumers, resources and predators."""
        c, zero = self.chain, np.zeros_like(self.movement)
        blocks = [
            [
                self.invasion_matrix(self.movement),
                np.diag(c.conversion * c.feeding_rate * rest.consumers),
            ],
            [
                np.diag(-c.feeding_rate * rest.resources),
                np.diag(-c.growth_rate * rest.resources / c.capacity),
            ],
        ]
        if c.tritrophic:
            blocks[0].append(np.diag(-c.predation_rate * rest.consumers))
            blocks[1].append(zero)
            blocks.append(
                [
                    np.diag(c.predator_conversion * c.predation_rate * rest.predators),
                    zero,
                    zero,
                ]
            )
        return bool(np.linalg.eigvals(np.block(blocks)).real.max() < 0)


def _rates(name: str, value: ArrayLike, patches: int | None = None) -> Floats:
    rates = checks.square(name, value, patches, at_least=0)
    if rates.diagonal().any():
        raise ValueError(f"{name} must have 0 on its diagonal: staying is not a trip.")
    return rates
