import signal

import numpy as np
import pytest

from ifdlab._base.jit import kernel, stoppable


@kernel()
def busy(steps):
    total = 0.0
    for step in range(steps):
        total += np.sin(step)
    return np.full(1, total), np.zeros(1)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a POSIX timer")
def test_an_interrupt_inside_a_kernel_is_still_an_interrupt():
    busy(1)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.02)
            while True:
                stoppable(busy)(10_000_000)
    finally:
        signal.signal(signal.SIGALRM, previous)
