"""Eqs 8 and 9 over time.

The solver is LSODA. Its variables are logs, and each kind of consumer's shares of its
own total, so that nothing can go negative and a rare invader stays accurate. In order:
the log rise of each resource, predator and kind of consumer, then the kinds' shares.
"""

from __future__ import annotations

import warnings

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ifdlab._base.jit import kernel, stoppable
from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats
from ifdlab.travel_loss._food_chain import FoodChain

_MOST_CALLS = 2_000_000
_MOST_JACOBIANS = 30_000
_TINY_STEP = 1e-100


def integrate(
    chain: FoodChain,
    travel: Floats,
    start: tuple[Floats, Floats, Floats],
    times: Floats,
    rtol: float,
) -> tuple[Floats, Floats, Floats]:
    """Follow consumers [kind, patch], resources and predators from their start."""
    consumers, resources, predators = start
    kinds, patches = consumers.shape
    rates = np.array(
        [
            np.full(patches, v if v is not None else 0.0)
            for v in chain._values().values()
        ]
    )
    totals = consumers.sum(axis=1)
    first = np.concatenate([resources, predators, totals])
    shares = np.where(totals[:, None] > 0, consumers, 1)
    shares /= shares.sum(axis=1, keepdims=True)
    state = np.append(np.zeros(len(first)), shares)
    calls, jacobians, travel = 0, 0, np.ascontiguousarray(travel)

    compiled_change = stoppable(_change)

    def change(state: Floats, time: float) -> Floats:
        nonlocal calls
        calls += 1
        if calls > _MOST_CALLS or jacobians > _MOST_JACOBIANS:
            raise _stuck(time, times)
        return compiled_change(state, first, rates, travel)

    def jacobian(state: Floats, time: float) -> Floats:
        nonlocal jacobians
        jacobians += 1
        bar.update()
        return _jacobian(state, first, rates, travel)

    floors = np.append(np.full(len(first), rtol), np.full(shares.size, 1e-4 * rtol))
    with progress_bar(None, "integrating") as bar, warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            states = odeint(
                change,
                state,
                np.append(0, times),
                Dfun=jacobian,
                rtol=np.where(floors < rtol, rtol, rtol / 100),
                atol=floors,
                h0=1e-6 / (np.abs(change(state, 0)).max() + rates[0].max()),
                mxstep=_MOST_CALLS,
            )[1:]
        except ODEintWarning:
            raise _stuck(None, times) from None
    if not np.isfinite(states).all():
        raise _stuck(None, times)
    levels = first * np.exp(states[:, : len(first)])
    shares = states[:, len(first) :].reshape(-1, kinds, patches).clip(min=0)
    return (
        levels[:, -kinds:, None] * shares / shares.sum(axis=2, keepdims=True),
        levels[:, :patches],
        levels[:, patches:-kinds],
    )


def _stuck(time: float | None, times: Floats) -> ValueError:
    where = "that far" if time is None else f"past {time:.3g}"
    return ValueError(
        f"times reaches {times[-1]:g}, but the chain could not be followed {where}: it "
        "keeps cycling, or changes too slowly to tell from rounding error. Shorten "
        "times, raise rtol, or use outcome() or equilibrium()."
    )


@kernel()
def _change(state: np.ndarray, first: Floats, rates: Floats, travel: Floats) -> Floats:
    """Return the rate of change of each variable. The state may be complex."""
    kinds, patches = travel.shape[0], travel.shape[1]
    change = np.zeros_like(state)
    for i in range(patches):
        r, capacity, a, b, d, f, c, predator_death = rates[:, i]
        resource = first[i] * np.exp(state[i])
        predators = first[patches + i] * np.exp(state[patches + i])
        consumers = 0 * resource
        for kind in range(kinds):
            total, at = 2 * patches + kind, len(first) + kind * patches
            consumers += first[total] * np.exp(state[total]) * state[at + i]
            growth = (b * a * resource - d - f * predators) * state[at + i]
            for j in range(patches):
                growth += travel[kind, i, j] * state[at + j]
            change[at + i] = growth
            change[total] += growth
        change[i] = r * (1 - resource / capacity) - a * consumers
        change[patches + i] = c * f * consumers - predator_death
    for kind in range(kinds):
        total, at = 2 * patches + kind, len(first) + kind * patches
        whole = 0 * state[0]
        for i in range(patches):
            whole += state[at + i]
        change[total] /= whole
        drift = rates[4, 0] * (whole - 1)  # pulls the shares' sum back to 1
        for i in range(patches):
            change[at + i] -= (change[total] + drift) * state[at + i]
    for i in range(len(first)):
        if first[i] == 0:
            change[i] = 0
    return change


@stoppable
@kernel()
def _jacobian(state: Floats, first: Floats, rates: Floats, travel: Floats) -> Floats:
    """Differentiate by a complex step: differences would drown rates like 1e-10."""
    slopes = np.empty((len(state), len(state)))
    nudged = state.astype(np.complex128)
    for j in range(len(state)):
        nudged[j] += _TINY_STEP * 1j
        change = _change(nudged, first, rates, travel)
        nudged[j] = state[j]
        for i in range(len(state)):
            slopes[i, j] = change[i].imag / _TINY_STEP
    return slopes
