from functools import partial

import numba
import numpy as np

from ifdlab.migration import Ideal, MigrationModel, Myopic
from ifdlab.payoffs import Logistic
from tests.benchmarks.harness import compare, footprint

TIMES = np.linspace(0, 5, 101)


def trajectory(rule, patches):
    r, k = np.linspace(1, 0.6, patches), np.linspace(10, 8, patches)
    payoff = Logistic(growth_rate=r, capacity=k)
    model = MigrationModel(payoff=payoff, total=10 * patches / 3, rule=rule)
    return model.simulate(np.eye(patches)[1], TIMES)


@numba.njit
def euler(ideal):
    """Figure 1 alone, with nothing general to slow it."""
    r, slope = np.array([1, 0.8, 0.6]), np.array([1, 8 / 9, 0.75])
    p, v, change = np.array([0, 1.0, 0]), np.empty(3), np.empty(3)
    for _ in range(5_000_000):
        best = 0
        for i in range(3):
            v[i] = r[i] - slope[i] * p[i]
            if v[i] > v[best]:
                best = i
        for i in range(3):
            if ideal:
                change[i] = (i == best) - p[i]
            else:
                change[i] = 0
                for j in range(3):
                    change[i] += (p[j] * (v[i] > v[j]) - p[i] * (v[i] < v[j])) * (1 / 3)
        for i in range(3):
            p[i] += 1e-6 * change[i]
    return p


def main():
    for rule in (Ideal(), Myopic()):
        end = trajectory(rule, 3).proportions[-1]
        assert np.allclose(euler(rule == Ideal()), end, atol=1e-5)
        compare(
            f"{rule} to t = 5",
            partial(trajectory, rule, 3),
            "numba Euler steps of 1e-6",
            partial(euler, rule == Ideal()),
            at_least=10,
        )
        for patches in (3, 30, 300):
            footprint(f"{rule}, {patches} patches", partial(trajectory, rule, patches))
