"""Follow stiff equations for a very long time, with SciPy's solvers taking turns.

LSODA is quick, and so is BDF when there are many variables and a sparse Jacobian. But
both can be held to short steps for ever by an oscillation that has long died away.
Radau cannot, so it takes a turn whenever they have used up theirs.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.integrate import BDF, ODEintWarning, Radau, odeint
from scipy.sparse.linalg import splu

from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats, Integers

_MOST_DENSE_VARIABLES = 250
_MOST_TURNS = 50
_MOST_JACOBIANS = 15_000
_STEPS_IN_A_TURN = {"LSODA": 25_000, "BDF": 3000, "Radau": 60}

Change = Callable[[Floats, float], Floats]  # of the state, and a time that it ignores
Slopes = Callable[[Floats], tuple[Integers, Integers, Floats]]
Turn = tuple[list[Floats], float, Floats]  # states recorded, time reached, state then


def integrate(
    change: Change, slopes: Slopes, state: Floats, times: Floats, tolerance: float
) -> Floats:
    """Return the state at each of the times; fewer, if the rest are out of reach.

    ``slopes`` gives the Jacobian as rows, columns and values, in which repeats add up.
    The tolerance is absolute, which suits variables that are logs.
    """
    quick = "LSODA" if len(state) <= _MOST_DENSE_VARIABLES else "BDF"
    errors = {"atol": tolerance, "rtol": max(tolerance / 1000, 3e-14)}
    states: list[Floats] = []
    jacobians = 0
    with progress_bar(None, "integrating") as bar, np.errstate(all="ignore"):

        def counted_slopes(state: Floats) -> tuple[Integers, Integers, Floats]:
            nonlocal jacobians
            jacobians += 1
            bar.update()
            return slopes(state)

        for turn in range(_MOST_TURNS):
            if not len(times) or jacobians > _MOST_JACOBIANS:
                break
            method = "Radau" if turn % 2 else quick
            take_turn = _dense_turn if method == "LSODA" else _sparse_turn
            found, reached, state = take_turn(
                method, change, counted_slopes, state, times, errors
            )
            states += found
            times = times[len(found) :] - reached
    return np.reshape(states, (len(states), len(state)))


def _first_step(slopes: Slopes, state: Floats, times: Floats) -> float:
    return float(min(1e-3 / np.abs(slopes(state)[2]).max(), times[0]))


def _dense_turn(
    method: str,
    change: Change,
    slopes: Slopes,
    state: Floats,
    times: Floats,
    errors: dict[str, float],
) -> Turn:
    size = len(state)

    def jacobian(state: Floats, _: float) -> Floats:
        rows, columns, values = slopes(state)
        return np.bincount(rows * size + columns, values, size**2).reshape(size, size)  # type: ignore[return-value]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ODEintWarning)
        path, report = odeint(
            change,
            state,
            np.append(0, times),
            Dfun=jacobian,
            h0=_first_step(slopes, state, times),
            mxstep=_STEPS_IN_A_TURN[method],
            full_output=True,
            **errors,
        )
    # The first row that falls short of its time holds the state where LSODA stopped.
    done = int(np.argmin(np.append(report["tcur"] >= times, False)))
    last = min(done, len(times) - 1)
    reached = min(report["tcur"][last], times[last])
    if not (reached > 0 and np.isfinite(path[: last + 2]).all()):
        return [], 0, state
    return list(path[1 : done + 1]), reached, path[last + 1]


def _sparse_turn(
    method: str,
    change: Change,
    slopes: Slopes,
    state: Floats,
    times: Floats,
    errors: dict[str, float],
) -> Turn:
    def jacobian(*_: Any) -> Any:
        # At the last good state: BDF would go on trusting one from a wild guess.
        rows, columns, values = slopes(state)
        return sparse.csc_array((values, (rows, columns)), shape=(len(state),) * 2)

    solver = {"BDF": BDF, "Radau": Radau}[method](
        lambda time, state: change(state, time),
        0,
        state,
        times[-1],
        jac=jacobian,
        first_step=_first_step(slopes, state, times),
        **errors,
    )
    # SciPy's default ordering fills the factors in when one patch is linked to all.
    solver.lu = partial(splu, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
    found: list[Floats] = []
    for _ in range(_STEPS_IN_A_TURN[method]):
        try:
            solver.step()
        except RuntimeError:  # a step so long that its matrix is singular
            break
        state = solver.y
        if passed := times[len(found) : times.searchsorted(solver.t, "right")].tolist():
            found += list(solver.dense_output()(passed).T)
        if solver.status != "running":
            break
    return found, solver.t, solver.y
