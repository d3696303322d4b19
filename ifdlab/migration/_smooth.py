"""Eqs 2 and 11 for rules whose rates change continuously."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats
from ifdlab.migration import _paths
from ifdlab.migration._rules import SmoothRule

if TYPE_CHECKING:
    from ifdlab.migration._model import MigrationModel

# Shared food makes an empty patch infinitely good. This share of the animals stands in.
NEARLY_EMPTY = 1e-13


def follow(
    model: MigrationModel, start: Floats, times: Floats, timescale: float | None = None
) -> tuple[Floats, Floats]:
    """Return the proportions and totals. With no timescale, the total is fixed."""
    rule, patches = model.rule, len(start)
    moving = rule if isinstance(rule, SmoothRule) and timescale != 0 else None
    colonises = moving is not None and (moving._finds_empty_patches or model.randomness)
    # Left out of the state, a patch that must stay empty cannot be seeded by rounding.
    live = np.flatnonzero((start > 0) | bool(colonises))

    def unpack(state: Floats) -> tuple[Floats, Floats]:
        shares = np.zeros((*state.shape[:-1], patches))
        shares[..., live] = state[..., :-1]
        return shares, model.total * np.exp(state[..., -1] - 1)

    def velocity(state: Floats) -> Floats:
        shares, total = unpack(state)
        shares /= shares.sum()
        payoffs = model.payoff._evaluate(np.maximum(total * shares, emptiest))
        change, growth = np.zeros(patches), 0.0
        if moving is not None:
            rates = moving._rates(np.maximum(shares, 0), payoffs)  # diagonal cancels
            change = (1 - model.randomness) * (rates @ shares - rates.sum(0) * shares)
            change += model.randomness * (1 / patches - shares)
        if timescale is not None:
            growth = float(shares @ payoffs)
            change = shares * (payoffs - growth) + timescale * change
        change -= (1 + (timescale or 0)) * shares * (state[:-1].sum() - 1)  # undo drift
        return np.concatenate([change[live], [growth]])

    unbounded = np.isinf(model.payoff._evaluate(np.zeros(patches)))
    emptiest = NEARLY_EMPTY * model.total * unbounded
    states, done = np.empty((len(times), len(live) + 1)), 0
    with progress_bar(len(times), "migrating") as bar, np.errstate(all="ignore"):
        # The last variable is 1 + log(total / starting total).
        for grid, state_at in _paths.integration(velocity, np.append(start[live], 1)):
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
