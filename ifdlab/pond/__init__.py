"""A pond of marked animals with five possible faults, and a field study to find one.

The model is our own. It borrows one idea from each of the five papers, and
reproduces none of them.

Examples
--------
>>> pond = PondModel(resources=[4, 8], abilities=[1, 1, 1, 1, 3, 3], randomness=0.1)
>>> pond.simulate(times=[0, 1, 2], rng=0).positions.shape
(3, 6)
>>> mystery("s1234567", key="autumn")
<mystery pond of s1234567: 6 of 6 field hours left>
"""

from ifdlab.pond._model import PondModel
from ifdlab.pond._mystery import Mystery, answers, mystery
from ifdlab.pond._results import PondRun, Tracks

__all__ = ["Mystery", "PondModel", "PondRun", "Tracks", "answers", "mystery"]
