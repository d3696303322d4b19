"""The raw rules, followed in tiny steps: slow, plain and independent of the solver."""

import numba
import numpy as np


@numba.njit(cache=True)
def euler(start, r, k, power, ideal, randomness, timescale, grows, times, step):
    """Payoffs are r (1 - (n / k) ** power), or r / n ** -power if power is negative."""
    count = len(start)
    n, payoff, change = start.copy(), np.empty(count), np.empty(count)
    path, taken = np.empty((len(times), count)), 0
    for record, time in enumerate(times):
        while taken < round(time / step):
            total, best = 0.0, 0
            for i in range(count):
                total += n[i]
                if power == 1:
                    payoff[i] = r[i] * (1 - n[i] / k[i])
                elif power > 0:
                    payoff[i] = r[i] * (1 - (n[i] / k[i]) ** power)
                else:
                    payoff[i] = r[i] * max(n[i], 1e-100) ** power
                if payoff[i] > payoff[best]:
                    best = i
            for i in range(count):
                if ideal:
                    chosen = total * (i == best) - n[i]
                else:
                    chosen = 0.0
                    for j in range(count):
                        if payoff[i] > payoff[j]:
                            chosen += n[j] / count
                        elif payoff[i] < payoff[j]:
                            chosen -= n[i] / count
                moves = randomness * (total / count - n[i]) + (1 - randomness) * chosen
                change[i] = timescale * moves + (n[i] * payoff[i] if grows else 0)
            for i in range(count):
                n[i] += step * change[i]
            taken += 1
        path[record] = n
    return path
