"""Timing, memory and reporting that all the benchmarks share."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

missed = []


def seconds(function, budget=1.0):
    """Best warm time over about `budget` seconds; a slower call runs once, warm."""
    function()
    times = []
    while sum(times) < budget:
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def duration(value):
    return f"{value:.3g} s" if value >= 1 else f"{value * 1e3:.3g} ms"


def report(name, measured, target="", met=True):
    verdict = f"  [target {target}: {'met' if met else 'MISSED'}]" if target else ""
    print(f"  {name}: {measured}{verdict}", flush=True)
    if not met:
        missed.append(name)


def compare(name, ours, baseline_name, baseline, at_least):
    """Time two functions in turn; the ratio is the baseline's time over ours."""
    rounds = [(seconds(ours), seconds(baseline)) for _ in range(3)]
    mine, theirs = map(min, zip(*rounds, strict=True))
    report(
        name,
        f"{duration(mine)} against {duration(theirs)} for {baseline_name}, "
        f"ratio {theirs / mine:.3g}",
        f"at least {at_least:g}",
        theirs / mine >= at_least,
    )


def _peak_megabytes():
    if sys.platform == "linux":  # ru_maxrss would include the parent's peak
        with open("/proc/self/status") as status:
            return int(status.read().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _measure(function):
    return seconds(function), _peak_megabytes()


def footprint(name, function, under_megabytes=None):
    """Warm time and peak memory of a module-level function, in a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        elapsed, peak = pool.submit(_measure, function).result()
    report(
        name,
        f"{duration(elapsed)}, {peak:.0f} MB peak for the whole process",
        f"under {under_megabytes} MB" if under_megabytes else "",
        not under_megabytes or peak < under_megabytes,
    )


def under(name, elapsed, limit):
    report(name, duration(elapsed), f"under {duration(limit)}", elapsed < limit)
