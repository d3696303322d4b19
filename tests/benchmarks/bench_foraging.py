from functools import partial

import numpy as np

from ifdlab.foraging import ForagingModel, torus
from tests.benchmarks.harness import compare, duration, footprint, report, seconds
from tests.foraging.plain import plain_map


def landscape(side, seed=0):
    return ForagingModel(
        capacity=np.random.default_rng(seed).normal(600, 100, side**2),
        growth_rate=0.3,
        total=10 * side**2,
        uncertainty=0.5,
        travel_cost=2,
        distance=torus(side),
    )


def iterate(model, answer):
    """Stop as soon as the known answer is reached, which favours this baseline."""
    step, stock, foragers = plain_map(model), model.capacity, np.full(100, 10.0)
    while np.abs(foragers - answer).max() > 1e-10:
        stock, foragers = step(stock, foragers)


def main():
    models = [landscape(10, seed) for seed in range(20)]
    answers = [model.equilibrium().abundance for model in models]
    compare(
        "equilibria of 20 landscapes of 10 x 10",
        lambda: [model.equilibrium() for model in models],
        "iterating the map in NumPy",
        lambda: list(map(iterate, models, answers)),
        at_least=10,
    )
    small, large = (seconds(landscape(side).equilibrium) for side in (10, 32))
    report(
        "32 x 32 against 10 x 10",
        f"{duration(large)} against {duration(small)}, ratio {large / small:.3g}",
        "at most 200",
        large / small <= 200,
    )
    footprint("32 x 32", partial(ForagingModel.equilibrium, landscape(32)))
