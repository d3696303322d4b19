"""Where foragers would end up if their chances of moving never changed.

Shares and chances are kept as logs, because either may be as small as 1e-400.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from ifdlab._base.records import Floats


def normalised(logs: Floats) -> Floats:
    """Return the logs of shares that sum to 1."""
    logs = logs - logs.max()
    return logs - np.log(np.exp(logs).sum())


def log_long_run(log_movement: Floats) -> Floats:
    """Return the log of each patch's long-run share, by GTH elimination.

    Patches are removed one by one, and each trip through one becomes a direct move.
    No chance is ever subtracted from another, so the rarest move still counts.
    """
    moves = log_movement.copy()
    for k in range(len(moves) - 1, 0, -1):
        moves[:k, k] -= np.logaddexp.reduce(moves[k, :k])
        moves[:k, :k] = _log_sum(moves[:k, :k], moves[:k, k, None] + moves[k, :k])
    logs = np.zeros(len(moves))
    for k in range(1, len(moves)):
        logs[k] = np.logaddexp.reduce(logs[:k] + moves[:k, k])
    return normalised(logs)


def _log_sum(a: Floats, b: Floats) -> Floats:
    """Return log(exp(a) + exp(b)). A ratio below exp(-50) is lost in rounding."""
    if a.size < 400:  # on more, NumPy's own is the slower
        return np.logaddexp(a, b)
    return np.maximum(a, b) + np.log1p(np.exp(-np.minimum(np.abs(a - b), 50)))


def gap_to_long_run(shares: Floats, flows: Floats) -> float:
    """Return how far, relatively, the shares may be from the long run of their flows.

    One linear solve finds the factor by which each share must change. That is quicker
    than elimination, but rounding swamps it where groups of patches exchange almost
    nobody, so the most that rounding could hide is added to the gap.
    """
    balance = np.eye(len(shares)) - flows / flows.sum(axis=1) + shares[:, None]
    factors, pivots, _ = lapack.dgetrf(balance.T, overwrite_a=True)
    change = lapack.dgetrs(factors, pivots, np.ones(len(shares)))[0]
    conditioning = lapack.dgecon(factors, 1.0, norm="I")[0]
    return float(np.ptp(change) + 1e-15 / conditioning) if conditioning else np.inf
