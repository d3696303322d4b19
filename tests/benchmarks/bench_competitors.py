import numpy as np
from quantecon import gth_solve
from scipy import sparse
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
