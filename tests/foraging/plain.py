"""The paper's map, written plainly and with nothing from the solver."""

import numpy as np


def plain_map(model):
    """Return a function that takes resources and foragers one step forward."""
    patches = len(model.capacity)
    distance = 1 - np.eye(patches) if model.distance is None else model.distance
    certainty, cost = (1 - model.uncertainty) ** distance, model.travel_cost * distance
    weights = certainty / certainty.sum(axis=1, keepdims=True)

    def step(stock, foragers):
        renewed = stock * np.exp(model.growth_rate * (1 - stock / model.capacity))
        taken = -np.expm1(-model.foraging_rate * foragers)
        offered = renewed if model.intake_form == "renewed" else stock
        intake = offered * taken / foragers
        utility = (
            certainty * intake + (1 - certainty) * (weights @ intake)[:, None] - cost
        )
        odds = np.exp(model.optimality * utility)
        return renewed * (1 - taken), (foragers / odds.sum(axis=1)) @ odds

    return step
