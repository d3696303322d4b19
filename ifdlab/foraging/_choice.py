"""Where foragers choose to go. Matrices are indexed [from, to]."""

from __future__ import annotations

import numpy as np

from ifdlab._base.records import Floats
from ifdlab.foraging._departures import exp_below


class Choice:
    """The logit rule, for one landscape and one kind of forager."""

    def __init__(
        self, distance: Floats, uncertainty: float, travel_cost: float
    ) -> None:
        if uncertainty < 1:
            self.certainty = np.log1p(-uncertainty) * distance
            exp_below(self.certainty.ravel(), 0.0, np.empty(distance.size, np.int64))
        else:
            self.certainty = 1.0 * (distance == 0)
        self.weights = self.certainty / self.certainty.sum(axis=1, keepdims=True)
        self.cost = travel_cost * distance
        self.reversible = uncertainty == 0 and np.array_equal(distance, distance.T)

    def utility(self, intake: Floats) -> Floats:
        """Return how good each patch looks: what is not known is taken as average."""
        average = (self.weights @ intake)[:, None]
        utility = intake - average
        utility *= self.certainty
        utility += average
        utility -= self.cost
        return utility

    def movement(self, intake: Floats, optimality: float) -> Floats:
        """Return the chance of each move. Perfect foragers move only for a gain."""
        utility = self.utility(intake)
        if optimality < np.inf:
            return softmax(optimality * utility)[0]
        best = utility >= utility.max(axis=1, keepdims=True) - 1e-12 * intake.max()
        chosen = np.where(best.diagonal()[:, None], np.eye(len(best)), best)
        return chosen / chosen.sum(axis=1, keepdims=True)

    def mean_slope(self, moves: Floats) -> Floats:
        """Return d(utility of the chosen patch) / d(intake), averaged over moves."""
        known = moves * self.certainty
        return known + (1 - known.sum(axis=1, keepdims=True)) * self.weights

    def arrival_slope(self, arrivals: Floats, mean_slope: Floats) -> Floats:
        """Return d(arrivals [to]) / d(intake), for each unit of optimality."""
        informed = arrivals * self.certainty
        slope = (arrivals - informed).T @ self.weights
        slope -= arrivals.T @ mean_slope
        np.einsum("ii->i", slope)[:] += informed.sum(axis=0)
        return slope


def softmax(logs: Floats) -> tuple[Floats, Floats]:
    """Return exp(logs) with rows scaled to sum to 1, and the log of each row's sum."""
    largest = logs.max(axis=1)
    shares = np.exp(logs - largest[:, None])
    total = shares.sum(axis=1)
    return shares / total[:, None], largest + np.log(total)
