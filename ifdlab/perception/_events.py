"""The compiled loops that move and breed animals, one event at a time."""

from __future__ import annotations

import numpy as np

from ifdlab._base.jit import kernel
from ifdlab._base.records import Floats, Integers

# Intakes this close, relatively, are equal: rounding must not decide what is perceived.
TIE = 8 * np.finfo(float).eps


@kernel()
def run_events(
    counts: Integers,
    resources: Floats,
    limit: float,
    events: int,
    rng: np.random.Generator,
    records: Integers,
    shares: Floats,
    founding: bool,
    chance_of_birth: float,
) -> None:
    """Advance counts [trial, patch] by some events, adding to the shares when due.

    Trials are the inner loop: they do not wait on each other, so the processor overlaps
    them. For the same reason, choices are counted out rather than branched on.
    """
    trials, patches = counts.shape
    prospects, totals = np.empty((trials, patches)), np.zeros(trials, np.int64)
    for t in range(trials):
        for i in range(patches):
            totals[t] += counts[t, i]
            prospects[t, i] = resources[i] / (counts[t, i] + 1)
    draws, chosen, record = np.empty(trials), np.empty(trials, np.int64), 0
    for event in range(1, events + 1):
        for t in range(trials):
            draws[t], chosen[t] = rng.random(), -1
        for t in range(trials if chance_of_birth > 0 else 0):
            if rng.random() < chance_of_birth:
                chosen[t] = _birthplace(counts[t], resources, draws[t])
        for t in range(trials):
            if founding or chosen[t] >= 0:
                totals[t] += 1
                continue
            mover, home, passed = int(draws[t] * totals[t]), 0, 0
            draws[t] = draws[t] * totals[t] - mover  # what is left is still uniform
            for i in range(patches - 1):
                passed += counts[t, i]
                home += passed <= mover
            prospects[t, home] = resources[home] / counts[t, home]
            counts[t, home] -= 1
        for t in range(trials):
            if chosen[t] < 0:
                chosen[t] = _destination(prospects, t, limit, draws[t])
        for t in range(trials):
            counts[t, chosen[t]] += 1
            prospects[t, chosen[t]] = resources[chosen[t]] / (counts[t, chosen[t]] + 1)
        if record < len(records) and event == records[record]:
            for t in range(trials):
                for i in range(patches):
                    shares[record, i] += counts[t, i] / totals[t]
            record += 1


@kernel()
def _destination(prospects: Floats, trial: int, limit: float, draw: float) -> int:
    """Pick evenly among the patches within the limit of the best."""
    patches, best = prospects.shape[1], 0.0
    for i in range(patches):
        best = max(best, prospects[trial, i])
    least, options = best - max(limit - TIE * best, TIE * best), 0
    for i in range(patches):
        options += prospects[trial, i] > least
    chosen, patch, passed = int(draw * options), 0, 0
    for i in range(patches - 1):
        passed += prospects[trial, i] > least
        patch += passed <= chosen
    return patch


@kernel()
def _birthplace(counts: Integers, resources: Floats, draw: float) -> int:
    """Pick an occupied patch in proportion to its resources."""
    food = 0.0
    for i in range(len(counts)):
        food += resources[i] * (counts[i] > 0)
    patch, passed = 0, 0.0
    for i in range(len(counts) - 1):
        passed += resources[i] * (counts[i] > 0)
        patch += passed <= draw * food
    return patch


@kernel()
def move_between_two(
    counts: Integers,
    resources: Floats,
    limit: float,
    events: int,
    rng: np.random.Generator,
    records: Integers,
    shares: Floats,
) -> None:
    """Make the same moves as run_events, in a form that compiles to vector code."""
    trials, total, record = len(counts), float(counts[0, 0] + counts[0, 1]), 0
    first, draws = np.empty(trials), np.empty(trials)
    first_food, second_food = resources[0], resources[1]
    for t in range(trials):
        first[t] = counts[t, 0]
    for event in range(1, events + 1):
        for t in range(trials):
            draws[t] = rng.random()
        for t in range(trials):
            mover = np.floor(draws[t] * total)
            others = first[t] - (1.0 if mover < first[t] else 0.0)
            here, there = first_food / (others + 1), second_food / (total - others)
            best = here if here > there else there
            least = best - max(limit - TIE * best, TIE * best)
            picks_first = (here > least) & (
                (there <= least) | (draws[t] * total - mover < 0.5)
            )
            first[t] = others + (1.0 if picks_first else 0.0)
        if record < len(records) and event == records[record]:
            for t in range(trials):
                shares[record, 0] += first[t] / total
                shares[record, 1] += (total - first[t]) / total
            record += 1
    for t in range(trials):
        counts[t, 0], counts[t, 1] = first[t], total - first[t]
