import random
from dataclasses import replace
from functools import partial

from ifdlab.perception import PerceptionModel
from tests.benchmarks.harness import compare, duration, footprint, report, seconds

MODEL = PerceptionModel(resources=[12, 6], perception_limit=1, growth_rate=3)


def plain_trial():
    first = second = 0
    for season in range(5):
        for _ in range(first + second if season else 10):
            if season:
                if random.random() * (first + second) < first:
                    first -= 1
                else:
                    second -= 1
            lead = 12 / (first + 1) - 6 / (second + 1)
            if random.random() < 0.5 if abs(lead) < 1 else lead > 0:
                first += 1
            else:
                second += 1
        for _ in range(3 * (first + second)):
            if random.random() * (12 * (first > 0) + 6 * (second > 0)) < 12 * (
                first > 0
            ):
                first += 1
            else:
                second += 1


def main():
    ours = partial(MODEL.simulate, trials=1000, rng=0)
    assert ours() == ours(threads=1)
    compare(
        "1,000 trials at r = 3",
        ours,
        "a Python loop over two counts",
        lambda: [plain_trial() for _ in range(1000)],
        at_least=100,
    )
    report("the same on one thread", duration(seconds(partial(ours, threads=1))))
    footprint("ten times the trials", partial(ours, trials=10_000))
    footprint(
        "ten times the events", partial(replace(MODEL, founders=100).simulate, rng=0)
    )
    footprint("exact", MODEL.exact)
