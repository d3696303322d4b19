import numpy as np
from quantecon import gth_solve
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import spsolve

from ifdlab.competitors import CompetitorModel
from ifdlab.competitors._chain import as_matrix
from tests.benchmarks.harness import compare, footprint


def model(count):
    return CompetitorModel(
        counts=count, abilities=(1, 5), resources=(100, 300), random_rates=1e-6
    )


def pinned_spsolve(count, likely):
    rates = as_matrix(model(count).rates())
    balance = sparse.csc_array(rates.T - sparse.diags_array(rates.sum(axis=1)))
    free = np.arange(rates.shape[0]) != likely
    return spsolve(balance[free][:, free], -balance[:, [likely]].toarray()[free])


def ten_times_the_paper():
    probability = model(360).stationary().probability
    assert (probability >= 0).all()
    return probability


EVOLVING = CompetitorModel(
    counts=100, abilities=(1, 5), resources=(100, 300), random_rates=0.01
)
TIMES = [1, 10, 100]


def evolved():
    return EVOLVING.evolve((0, 0), TIMES).probability.reshape(len(TIMES), -1)


def evolved_by_bdf():
    rates = as_matrix(EVOLVING.rates())
    change = sparse.csc_array(rates.T - sparse.diags_array(rates.sum(axis=1)))
    start = np.eye(1, rates.shape[0])[0]
    options = {"t_eval": TIMES, "jac": change, "rtol": 1e-7, "atol": 1e-11}
    return solve_ivp(lambda _, p: change @ p, (0, 100), start, "BDF", **options).y.T


def main():
    compare(
        "stationary, 36 + 36",
        lambda: model(36).stationary(),
        "QuantEcon's gth_solve",
        lambda: gth_solve(as_matrix(model(36).rates()).toarray()),
        at_least=200,
    )
    likely = ten_times_the_paper().argmax()
    compare(
        "stationary, 360 + 360",
        ten_times_the_paper,
        "SciPy's spsolve",
        lambda: pinned_spsolve(360, likely),
        at_least=0.5,
    )
    footprint("stationary, 360 + 360", ten_times_the_paper, under_megabytes=1500)
    assert np.allclose(evolved(), evolved_by_bdf(), rtol=0, atol=1e-7)
    compare("evolve, 100 + 100", evolved, "SciPy's BDF", evolved_by_bdf, at_least=3)
