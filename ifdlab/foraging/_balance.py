"""Find where imperfect foragers come to rest, by Newton's method.

The unknowns are the logs of the proportions, because a patch may hold 1e-400 of the
foragers and a costly move may be as rare. Three equations say the same thing:

- ``_reversible``, for full information, where the long run has a closed form;
- ``_flows``, arrivals against departures, which is quick but cannot weigh groups of
  patches that exchange almost nobody;
- ``_eliminated``, which finds the long run by GTH elimination: slow, but always sound.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import lapack
from scipy.sparse.linalg import LinearOperator, gmres
from scipy.special import expit, log_expit

from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats
from ifdlab.foraging._choice import Choice, softmax
from ifdlab.foraging._departures import departures
from ifdlab.foraging._intake import Intake

Stepper: TypeAlias = Callable[[Floats], Floats]
# From the log proportions to the misfit, and a way to linearise there if need be.
Equation: TypeAlias = Callable[
    ["Problem", Floats], tuple[Floats, Callable[[], Stepper]]
]

_WORST_CONDITION = 1e-7
_MOST_ELIMINATED_PATCHES = 400


class _IllConditioned(Exception):
    pass


class Problem(NamedTuple):
    """A model, at one optimality."""

    intake: Intake
    choice: Choice
    total: float
    optimality: float

    def patches(self, logs: Floats) -> tuple[Floats, Floats]:
        """Return each patch's intake, and d(optimality * intake) / d(log foragers)."""
        foragers = self.total * np.exp(logs)
        value = self.intake.value(foragers)
        return value, self.optimality * foragers * self.intake.slope(foragers) * (
            value > 0
        )

    def log_movement(self, logs: Floats) -> Floats:
        """Return the log of the chance of each move."""
        appeal = self.choice.utility(self.intake.value(self.total * np.exp(logs)))
        appeal *= self.optimality
        return appeal - softmax(appeal)[1][:, None]


def solve(problem: Problem) -> tuple[Floats, float]:
    """Return the proportions at rest, and the residual."""
    if len(problem.choice.cost) == 1:
        return np.ones(1), 0.0
    try:
        return _continue(_reversible if problem.choice.reversible else _flows, problem)
    except _IllConditioned:
        if len(problem.choice.cost) > _MOST_ELIMINATED_PATCHES:
            raise ValueError(
                "At this travel_cost some groups of patches exchange almost nobody. "
                "With uncertainty, that can be solved for up to "
                f"{_MOST_ELIMINATED_PATCHES} patches."
            ) from None
        return _continue(_eliminated, problem)


def _continue(equation: Equation, problem: Problem) -> tuple[Floats, float]:
    """Solve directly if we can; otherwise work up from a lower optimality."""
    best = problem.intake.foraging_rate * problem.intake.capacity.max()
    largest = problem.optimality * (best + problem.choice.cost.max())
    if problem.optimality * best <= 1e7 and largest <= 1e9:
        logs, solved = None, 0.0
        trying = min(problem.optimality, 100 / best)
        with progress_bar(None, "solving") as bar:
            for _ in range(100):
                stage = problem._replace(optimality=trying)
                start = _rough_guess(stage) if logs is None else logs
                found = _newton(equation, stage, start, 5e-11 + 2e-15 * largest)
                if found is None:
                    trying = (solved * trying) ** 0.5 or trying / 8
                elif trying == problem.optimality:
                    return np.exp(found[0]), found[1]
                else:
                    logs, solved, trying = (
                        found[0],
                        trying,
                        min(4 * trying, problem.optimality),
                    )
                bar.update()
    raise ValueError(
        f"No equilibrium could be found to full accuracy at optimality="
        f"{problem.optimality:g}. Lower it or travel_cost, or use optimality=inf for "
        "perfect foragers."
    )


def _rough_guess(problem: Problem) -> Floats:
    """Roughly solve the case in which every patch has the same view as the first."""
    trips = softmax(-problem.optimality * problem.choice.cost[:1, 1:])[0][0]
    sharpness = 2 * trips @ problem.choice.certainty[0, 1:]
    logs = _normalised(np.zeros(len(problem.choice.cost)))
    for _ in range(2):
        value, slope = problem.patches(logs)
        misfit, damping = (
            logs - sharpness * problem.optimality * value,
            1 - sharpness * slope,
        )
        weight = np.exp(logs) / damping
        logs = _normalised(
            logs - ((misfit - weight @ misfit / weight.sum()) / damping).clip(-1, 1)
        )
    return logs


def _newton(
    equation: Equation, problem: Problem, logs: Floats, tolerance: float
) -> tuple[Floats, float] | None:
    """Iterate, patching one linearisation (Broyden's way) for as long as it serves."""
    misfit, linearise = equation(problem, logs)
    error, taken = misfit.max() - misfit.min(), list[Floats]()
    for _ in range(80):
        if not taken:
            stepper = linearise()
        step = stepper(misfit)
        for earlier, later in pairwise(taken):
            step += later * (earlier @ step / (earlier @ earlier))
        if taken:
            step /= 1 - min(float(taken[-1] @ step / (taken[-1] @ taken[-1])), 0.9)
        if error <= tolerance and np.abs(step).max() <= 10 * tolerance:
            return _normalised(logs + step), float(error)
        for halvings in range(1 if taken else 8):
            trial = _normalised(logs + step / 2**halvings)
            new_misfit, new_linearise = equation(problem, trial)
            if (new_error := new_misfit.max() - new_misfit.min()) < error:
                taken = (
                    [*taken, step] if new_error < 0.8 * error and not halvings else []
                )
                logs, misfit, linearise, error = (
                    trial,
                    new_misfit,
                    new_linearise,
                    new_error,
                )
                break
        else:
            if not taken:
                return (logs, float(error)) if error <= tolerance else None
            taken = []
    return None


def _normalised(logs: Floats) -> Floats:
    logs = logs - logs.max()
    return logs - np.log(np.exp(logs).sum())


def _factorised(jacobian: Floats, logs: Floats, worst: float = 0) -> Stepper:
    """Return the step that makes every misfit equal and keeps the total."""
    scale = 1 / np.maximum(np.abs(jacobian.diagonal()), 1)
    bordered = np.zeros((len(logs) + 1,) * 2, order="F")
    np.multiply(jacobian, scale, out=bordered[:-1, :-1])
    bordered[:-1, -1] = 1 / len(logs)
    bordered[-1, :-1] = np.exp(logs) * scale / (np.exp(logs) * scale).max()
    factors, pivots, _ = lapack.dgetrf(bordered, overwrite_a=True)
    if not lapack.dgecon(factors, 1.0)[0] > worst:
        raise _IllConditioned
    return lambda misfit: (
        -scale * lapack.dgetrs(factors, pivots, np.append(misfit, 0))[0][:-1]
    )


def _reversible(problem: Problem, logs: Floats) -> tuple[Floats, Callable[[], Stepper]]:
    """Each pair balances when proportion = exp(optimality * intake) * row divisor."""
    value, slope = problem.patches(logs)
    appeal = problem.optimality * (value - problem.choice.cost)
    movement, divisor = softmax(appeal)

    def linearise() -> Stepper:
        return _factorised(np.diag(1 - slope) - movement * slope, logs)

    return logs - problem.optimality * value - divisor, linearise


def _flows(problem: Problem, logs: Floats) -> tuple[Floats, Callable[[], Stepper]]:
    """Return the log of departures over arrivals. Those who stay are left out."""
    choice, value = problem.choice, problem.intake.value(problem.total * np.exp(logs))
    destinations, odds = departures(
        value, choice.weights @ value, choice.certainty, choice.cost, problem.optimality
    )
    leaving = logs + log_expit(odds)
    leaving = np.exp(leaving - leaving.max())
    arriving = leaving @ destinations
    if min(leaving.min(), arriving.min()) < 1e-250:
        raise _IllConditioned

    def linearise() -> Stepper:
        flows = destinations * leaving[:, None]
        # How intake changes the utility of a leaver's choice, and then of anyone's.
        leavers, stay = choice.mean_slope(destinations), expit(-odds)
        everyone = leavers * (1 - stay[:, None])
        np.einsum("ii->i", everyone)[:] += stay
        gained = choice.arrival_slope(flows, everyone)
        slope = problem.patches(logs)[1]
        gained *= slope
        gained += flows.T
        gained *= 1 / arriving[:, None]
        jacobian = (leavers - everyone) * slope - gained
        np.einsum("ii->i", jacobian)[:] += 1
        return _factorised(jacobian, logs, _WORST_CONDITION)

    return np.log(leaving / arriving), linearise


def _eliminated(problem: Problem, logs: Floats) -> tuple[Floats, Callable[[], Stepper]]:
    """Return the log of the proportions over the long run that they would lead to."""
    misfit = logs - _log_long_run(problem.log_movement(logs))

    def linearise() -> Stepper:
        scale, shares = 1 / (1 - problem.patches(logs)[1]), np.exp(logs)
        weight = shares * scale / (shares @ scale)

        def times(direction: Floats) -> Floats:
            level = weight @ direction
            step = scale * (direction - level)
            size = 1e-6 / max(np.abs(direction).max(), 1e-300)
            change = (_eliminated(problem, logs + size * step)[0] - misfit) / size
            return change + level

        def stepper(target: Floats) -> Floats:
            jacobian = LinearOperator((len(logs),) * 2, times, dtype=float)
            direction = gmres(
                jacobian, weight @ target - target, rtol=1e-3, restart=40, maxiter=1
            )[0]
            return scale * (direction - weight @ direction)

        return stepper

    return misfit, linearise


def _log_long_run(moves: Floats) -> Floats:
    """Return the log stationary distribution of log chances, by GTH elimination."""
    for k in range(len(moves) - 1, 0, -1):
        moves[:k, k] -= np.logaddexp.reduce(moves[k, :k])
        moves[:k, :k] = np.logaddexp(moves[:k, :k], moves[:k, k, None] + moves[k, :k])
    logs = np.zeros(len(moves))
    for k in range(1, len(moves)):
        logs[k] = np.logaddexp.reduce(logs[:k] + moves[:k, k])
    return _normalised(logs)
