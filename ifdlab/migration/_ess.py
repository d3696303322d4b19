"""Test a distribution against Maynard Smith's two conditions."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ifdlab._base import checks
from ifdlab.classic import ideal_free_distribution
from ifdlab.migration._results import EssTest
from ifdlab.payoffs import Payoff

_MOST_PATCHES = 1000
_EQUAL = 1e-7
_MUTATION_SIZES = (1e-3, 0.1, 0.5, 0.999)


def ess_test(
    payoff: Payoff, total: float, proportions: ArrayLike | None = None
) -> EssTest:
    """Test whether a way of sharing time between patches is evolutionarily stable.

    The first condition is tested exactly. The second concerns every mutant that does
    as well as the residents. It is tried on those that shift a little, some or nearly
    all of their time to one of the best patches: evidence, not proof.

    Parameters
    ----------
    payoff : Payoff
        From :mod:`ifdlab.payoffs`. Here it may rise with crowding, if you give
        ``proportions``.
    total : float
        The number of animals.
    proportions : array_like, optional
        The residents' strategy; the ideal free distribution by default.

    Examples
    --------
    >>> from ifdlab.payoffs import Custom, InputMatching
    >>> ess_test(InputMatching(resources=[2, 1]), total=30).is_ess
    True
    >>> allee = ess_test(Custom(function=lambda n: n, patches=2), 10, [0.5, 0.5])
    >>> allee.nash, allee.stable
    (True, False)
    """
    checks.instance("payoff", payoff, Payoff, "a payoff from ifdlab.payoffs")
    checks.within_limit("the number of patches", payoff.patches, _MOST_PATCHES)
    total = checks.number("total", total, above=0)
    if proportions is None:
        proportions = ideal_free_distribution(payoff, total).proportions
    resident = checks.shares("proportions", proportions, payoff.patches)

    payoffs, used = payoff(total * resident), resident > 0
    mean = resident[used] @ payoffs[used]
    even = payoff(total / payoff.patches)
    if not np.isfinite([mean, *even]).all():
        raise ValueError(f"payoff must be finite in occupied patches; got {payoffs}.")
    equal = _EQUAL * max(abs(mean), np.abs(even).max(), np.ptp(payoff(total)))
    best_gain = float(max(payoffs.max() - mean, 0))

    targets = np.eye(payoff.patches)[(np.abs(payoffs - mean) <= equal) & (resident < 1)]
    mutants = np.vstack([resident + s * (targets - resident) for s in _MUTATION_SIZES])
    advantage = np.zeros(len(mutants))
    for i, mutant in enumerate(mutants):
        differs = mutant != resident
        advantage[i] = (resident - mutant)[differs] @ payoff(total * mutant)[differs]
    nash, stable = bool(best_gain <= equal), bool(np.all(advantage > 0))
    return EssTest(
        nash=nash,
        stable=stable,
        is_ess=nash and stable,
        best_gain=best_gain,
        mutants=mutants,
        advantage=advantage,
    )
