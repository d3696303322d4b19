"""The model itself, step by step: the resource renews, foragers eat, foragers move."""

from __future__ import annotations

import numpy as np
from scipy.special import exprel

from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats
from ifdlab.foraging._equations import Problem


def iterate(
    problem: Problem, shares: Floats, steps: int, stop_below: float
) -> tuple[Floats, bool]:
    """Return shares, resources and intake by time, and whether the run was stopped."""
    capacity, growth_rate, foraging_rate, sign = problem.intake
    log_stock = np.zeros(len(shares))  # as a share of capacity
    history, stopped = np.empty((3, steps + 1, len(shares))), False
    with progress_bar(steps, "foraging") as bar:
        for step in range(steps + 1):
            stock = np.exp(log_stock)
            growth = growth_rate * (1 - stock)
            pressure = foraging_rate * problem.total * shares
            offered = stock * np.exp(growth) if sign > 0 else stock
            intake = foraging_rate * capacity * offered * exprel(-pressure)
            history[:, step] = shares, capacity * stock, intake
            if stopped or step == steps:
                break
            log_stock += growth - pressure
            shares = shares @ problem.choice.movement(intake, problem.optimality)
            stopped = bool(np.abs(np.expm1(growth - pressure)).max() < stop_below)
            bar.update()
    return history[:, : step + 1].copy(), stopped
