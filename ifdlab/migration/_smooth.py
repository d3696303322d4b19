"""Eqs 2 and 11 for rules whose rates change continuously."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats
from ifdlab.migration import _paths
from ifdlab.migration._paths import NEARLY_EMPTY, Payoffs


def follow(
    start: Floats,
    times: Floats,
    *,
    total: float,
    payoff: Payoffs,
    rule: Callable[[Floats, Floats], Floats] | None,
    finds_empty_patches: bool,
    randomness: float,
    timescale: float | None,
) -> tuple[Floats, Floats]:
    """Return the proportions and totals.

    ``rule`` gives the rates [to, from] from the proportions and payoffs; with none,
    nobody moves. With no timescale, the total is fixed.
    """
    patches = len(start)
    colonises = rule is not None and (finds_empty_patches or randomness)
    # Left out of the state, a patch that must stay empty cannot be seeded by rounding.
    live = np.flatnonzero((start > 0) | bool(colonises))

    def unpack(state: Floats) -> tuple[Floats, Floats]:
        shares = np.zeros((*state.shape[:-1], patches))
        shares[..., live] = state[..., :-1]
        return shares, total * np.exp(state[..., -1] - 1)

    def velocity(state: Floats) -> Floats:
        shares, size = unpack(state)
        shares /= shares.sum()
        payoffs = payoff(np.maximum(size * shares, emptiest))
        change, growth = np.zeros(patches), 0.0
        if rule is not None:
            rates = rule(np.maximum(shares, 0), payoffs)  # diagonal cancels
            change = (1 - randomness) * (rates @ shares - rates.sum(0) * shares)
            change += randomness * (1 / patches - shares)
        if timescale is not None:
            growth = float(shares @ payoffs)
            change = shares * (payoffs - growth) + timescale * change
        change -= (1 + (timescale or 0)) * shares * (state[:-1].sum() - 1)  # undo drift
        return np.concatenate([change[live], [growth]])

    unbounded = np.isinf(payoff(np.zeros(patches)))
    emptiest = NEARLY_EMPTY * total * unbounded
    # No step is short enough to follow a rush into an infinitely good patch from 0.
    first = np.maximum(start, 10 * NEARLY_EMPTY * unbounded * bool(colonises))
    states, done = np.empty((len(times), len(live) + 1)), 0
    with progress_bar(len(times), "migrating") as bar, np.errstate(all="ignore"):
        # The last variable is 1 + log(total / starting total).
        state, smallest = np.append(first[live], 1), start[start > 0].min()
        for grid, state_at in _paths.integration(velocity, state, smallest):
            due = int(np.searchsorted(times, grid[-1], side="right"))
            if due > done:
                states[done:due] = state_at(times[done:due])
            bar.update(due - done)
            if (done := due) == len(times):
                break
        else:
            states[done:] = state_at(grid[-1:])
    states[times == 0] = np.append(start[live], 1)
    return unpack(states)
